package shop.billing;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;

public final class Quotes {
    // Copied from Invoices.total, then given a discount. It also rounds differently.
    public BigDecimal estimate(List<Line> lines, BigDecimal taxRate, BigDecimal discount) {
        BigDecimal sum = BigDecimal.ZERO;
        for (Line line : lines) {
            if (line.quantity() <= 0) {
                throw new IllegalArgumentException("quantity must be positive");
            }
            sum = sum.add(line.price().multiply(BigDecimal.valueOf(line.quantity())));
        }
        sum = sum.subtract(discount);
        BigDecimal tax = sum.multiply(taxRate);
        return sum.add(tax).setScale(2, RoundingMode.HALF_UP);
    }
}
