using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Formats.Files;

namespace CdsFunctions.Formats.Derivatives;

/// <summary>Columns that several of the derivatives book's file kinds declare in the same way.</summary>
internal static class DerivativesColumns
{
    public static readonly Field<bool> Closes = Field.OneOf(("O", false), ("C", true));

    public static readonly Field<Side> Buys = Field.OneOf(("buy", Side.Long), ("sell", Side.Short));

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
}
