using CdsFunctions.Formats.Files;

namespace CdsFunctions.Formats.Shared;

/// <summary>Columns and options that the file kinds of several features declare in the same way.</summary>
internal static class CommonColumns
{
    public static readonly Field<bool> Cancels = Field.OneOf(("enter", false), ("cancel", true));

    public static Func<Row, Money> MoneyIn(Columns columns)
    {
        var currency = columns.Required("currency", Fields.Currency);
        var amount = columns.Required("amount", Numbers.PositiveAmount);
        return row => Money.Exactly(row.Get(amount), row.Get(currency));
    }

    public static FileKindOptions FromParticipants(string name, string about) =>
        new(name, about, Roles.Participant, RowByRow: true);

    public static FileKindOptions FromMembers(string name, string about) =>
        new(name, about, Roles.Member, RowByRow: true);
}
