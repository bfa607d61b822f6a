using CdsFunctions.Formats.Files;

namespace CdsFunctions.App.Requests;

/// <summary>The parameters that several requests have.</summary>
public static class CommonParameters
{
    public static readonly Field<bool> Switch = Field.OneOf(("true", true), ("false", false));

    public static readonly Parameter<LedgerId> Ledger = new("ledger", Fields.Ledger, "One of the caller's ledgers");

    public static readonly Parameter<Isin> Isin = new("isin", Fields.Isin, "A security");

    public static readonly Parameter<Currency> Currency = new("currency", Fields.Currency, "A currency");

    public static readonly Parameter<PartyId> Party = new("party", Fields.Party, "The operator names the party");

    public static readonly Parameter<PartyId> Member = new("member", Fields.Party, "The operator names the member");

    public static readonly Parameter Account = new("account", "One of the member's accounts");

    public static readonly Parameter<DateOnly> Date = new("date", Fields.Date, "A business date");

    public static readonly Parameter After = new("after", "Where the page before ended. Follow `next` as it is");
}
