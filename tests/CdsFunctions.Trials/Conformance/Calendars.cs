namespace CdsFunctions.Trials.Conformance;

/// <summary>
/// Compares the house's calendars, day by day, with a file of closed weekdays that has the columns
/// <c>date,settlement_closed,tsx_closed</c>.
/// </summary>
internal static class Calendars
{
    public static int Compare(string file)
    {
        var closed = File.ReadLines(file)
            .Skip(1)
            .Select(line => line.Split(','))
            .ToDictionary(
                row => DateOnly.Parse(row[0], null),
                row => (Settlement: row[1] == "1", Exchange: row[2] == "1")
            );
        var (days, differences) = (0, 0);
        for (
            var date = new DateOnly(closed.Keys.Min().Year, 1, 1);
            date.Year <= closed.Keys.Max().Year;
            date = date.AddDays(1), days++
        )
        {
            var theirs = date.IsWeekend() ? (true, true) : closed.GetValueOrDefault(date);
            var ours = (!Calendar.ByRule.IsPaymentDay(Currency.CAD, date), !Calendar.ByRule.IsBusinessDay(date));
            if (ours != theirs)
            {
                differences++;
                Console.WriteLine(
                    $"{date.Iso()}: (settlement closed, exchange closed) is {ours} here and {theirs} there"
                );
            }
        }

        Console.WriteLine($"calendars: {days - differences} of {days} days agree");
        return differences == 0 ? 0 : 1;
    }
}
