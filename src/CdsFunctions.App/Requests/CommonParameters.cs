using CdsFunctions.Formats.Files;

namespace CdsFunctions.App.Requests;

/// <summary>The parameters that several requests have.</summary>
public static class CommonParameters
{
    public static readonly Field<bool> Switch = Field.OneOf(("true", true), ("false", false));

    public static readonly Parameter<LedgerId> Ledger = new("ledger", Fields.Ledger, "One of the caller's ledgers");

    public static readonly Parameter<Isin> Isin = new("isin", Fields.Isin, "The ISIN of a security");

    public static readonly Parameter<Currency> Currency = new("currency", Fields.Currency, "A currency");

    public static readonly Parameter<PartyId> Party = new(
        "party",
        Fields.Party,
        "The party that the request is about. Only the operator may name another party"
    );

    public static readonly Parameter<PartyId> Member = new(
        "member",
        Fields.Party,
        "The member that the request is about. Only the operator may name another member"
    );

    public static readonly Parameter Account = new("account", "One of the member's accounts");

    public static readonly Parameter<DateOnly> Date = new("date", Fields.Date, "A business date");

    public static readonly Parameter After = new(
        "after",
        "The place where the previous page ended. Use that page's `next` link unchanged"
    );
}
