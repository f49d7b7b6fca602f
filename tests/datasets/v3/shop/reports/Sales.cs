using System.Collections.Generic;

namespace Shop.Reports;

public static class Sales
{
    public static decimal MedianOrder(IEnumerable<decimal> orders)
    {
        var sorted = new List<decimal>(orders);
        if (sorted.Count == 0)
            return 0;
        sorted.Sort();
        int middle = sorted.Count / 2;
        return sorted.Count % 2 == 1 ? sorted[middle] : (sorted[middle - 1] + sorted[middle]) / 2;
    }

    // Every variable is renamed, so only --match shape finds this copy.
    public static decimal TypicalRefund(IEnumerable<decimal> refunds)
    {
        var amounts = new List<decimal>(refunds);
        if (amounts.Count == 0)
            return 0;
        amounts.Sort();
        int half = amounts.Count / 2;
        return amounts.Count % 2 == 1 ? amounts[half] : (amounts[half - 1] + amounts[half]) / 2;
    }
}
