using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Formats.Files;

namespace CdsFunctions.Formats.Kinds;

/// <summary>What several kinds of file declare in the same way.</summary>
internal static class CommonColumns
{
    public static readonly Field<bool> Cancels = Field.OneOf(("enter", false), ("cancel", true));

    public static readonly Field<Pool> AnyPool = Field.Among<Pool>();

    public static FileKindOptions FromMembers(string name, string about) =>
        new(name, about, Roles.Member, RowByRow: true);

    public static Func<Row, AccountId> AccountIn(Columns columns, string prefix = "")
    {
        var member = columns.Required($"{prefix}member", Fields.Party);
        var account = columns.Required($"{prefix}account", Fields.Name);
        return row => new(row.Get(member), row.Get(account));
    }

    public static Func<Row, AccountSeries> PositionIn(Columns columns)
    {
        var account = AccountIn(columns);
        var series = columns.Required("series", Fields.Series);
        return row => new(account(row), row.Get(series));
    }

    public static Func<Row, Money> MoneyIn(Columns columns)
    {
        var currency = columns.Required("currency", Fields.Currency);
        var amount = columns.Required("amount", Numbers.PositiveAmount);
        return row => Money.Exactly(row.Get(amount), row.Get(currency));
    }

    public static FileKindOptions FromParticipants(string name, string about) =>
        new(name, about, Roles.Participant, RowByRow: true);
}
