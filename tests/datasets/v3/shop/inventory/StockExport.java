package shop.inventory;

import java.util.Map;

public final class StockExport {
    public String toCsv(Map<String, Integer> stock) {
        StringBuilder csv = new StringBuilder("item,count\n");
        for (Map.Entry<String, Integer> entry : stock.entrySet()) {
            csv.append(escape(entry.getKey())).append(',');
            csv.append(entry.getValue()).append('\n');
        }
        return csv.toString();
    }

    static String escape(String field) {
        // Plain fields need no quotes.
        if (field.indexOf(',') < 0 && field.indexOf('"') < 0) {
            return field;
        }
        StringBuilder quoted = new StringBuilder("\"");
        for (char c : field.toCharArray()) {
            quoted.append(c == '"' ? "\"\"" : String.valueOf(c));
        }
        return quoted.append('"').toString();
    }
}
