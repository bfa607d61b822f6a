using CdsFunctions.Domain.Derivatives.Declarations;
using CdsFunctions.Domain.Derivatives.Gcm;
using CdsFunctions.Formats.Files;
using static CdsFunctions.Formats.Derivatives.DerivativesColumns;

namespace CdsFunctions.Formats.Derivatives.Gcm;

/// <summary>
/// The file kinds for gross client margin (GCM), under which each client of a member is margined separately. A member's
/// daily declaration says what each client holds.
/// </summary>
public static class GcmKinds
{
    /// <summary>The name of the kind of file that holds a declaration.</summary>
    public const string Gcm = "gcm";

    internal static readonly FileKind GcmFile = FileKindFactory.Of<DeclarationRow>(
        new(
            Gcm,
            "A member's complete declaration of its clients' positions, for Gross Client Margin. "
                + "A file with only a header declares that the clients hold nothing.",
            Roles.Member
        ),
        Declaring.Declare,
        columns =>
        {
            var date = columns.Required("business_date", Fields.Date);
            var account = AccountIn(columns);
            var client = columns.Required(
                "client",
                Fields.Identifier,
                "The client's id. Letter case and leading zeros are significant"
            );
            var series = columns.Required("series", Fields.Series);
            var longs = columns.Required("long", Numbers.ContractsOrNone);
            var shorts = columns.Required("short", Numbers.ContractsOrNone);
            return row =>
                new(
                    row.Get(date),
                    account(row),
                    row.Get(client),
                    row.Get(series),
                    new(row.GetAndKeepRow(longs), row.GetAndKeepRow(shorts))
                );
        },
        Declaring.Inspect
    );

    /// <summary>
    /// The hypothetical trades in a what-if request. They are never applied to the stored book, so this kind is not in
    /// <see cref="FileKinds.All"/> and cannot be sent as a file.
    /// </summary>
    public static readonly FileKind SupposedTrades = FileKindFactory.Of<SupposedTrade>(
        new("trades", "One side of each trade.", Roles.Member),
        WhatIf.Suppose,
        columns =>
        {
            var position = PositionIn(columns);
            var side = columns.Required("side", Buys);
            var quantity = columns.Required("quantity", Numbers.Contracts);
            var closes = columns.Optional(
                "effect",
                Closes,
                "Whether the trade opens or closes a position, in a gross account"
            );
            var client = columns.Optional(
                "client",
                Fields.Identifier.OrNull(),
                "The client that the trade is for, in an omnibus account. If empty, the trade counts as undeclared"
            );
            return row => new(position(row), row.Get(client), row.Get(side), row.Get(quantity), row.Get(closes));
        }
    );
}
