package shop.billing;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;

public final class Invoices {
    public BigDecimal total(List<Line> lines, BigDecimal taxRate) {
        BigDecimal sum = BigDecimal.ZERO;
        for (Line line : lines) {
            if (line.quantity() <= 0) {
                throw new IllegalArgumentException("quantity must be positive");
            }
            sum = sum.add(line.price().multiply(BigDecimal.valueOf(line.quantity())));
        }
        BigDecimal tax = sum.multiply(taxRate);
        return sum.add(tax).setScale(2, RoundingMode.HALF_EVEN);
    }

    static String escape(String field) {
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
