using CdsFunctions.Domain.Shared.Default;
using CdsFunctions.Formats.Files;

namespace CdsFunctions.Formats.Shared;

/// <summary>The columns that are the same in the files for a participant's default and a member's default.</summary>
internal static class DefaultColumns
{
    public static Func<Row, DefaultDeclaration> DeclarationIn(Columns columns, string who)
    {
        var party = columns.Required(who, Fields.Party);
        var cad = columns.Optional(
            "paid_cad",
            Numbers.Amount,
            "Any partial payment that the defaulter has made, in CAD"
        );
        var usd = columns.Optional("paid_usd", Numbers.Amount);
        return row => new(row.Get(party), [Money.Cad(row.Get(cad)), Money.Exactly(row.Get(usd), Currency.USD)]);
    }

    public static Func<Row, DefaultPayment> PaymentIn(Columns columns, string who)
    {
        var defaulter = columns.Required(who, Fields.Party, "The defaulter");
        var payer = columns.Required(
            "payer",
            Fields.Party,
            "The party that paid, usually a survivor. A payment by the defaulter, "
                + "or a late payment of a missed call, counts as a recovery"
        );
        var amount = columns.Required("amount", Numbers.PositiveAmount, "The amount paid, in CAD");
        return row => new(row.Get(defaulter), row.Get(payer), row.Get(amount));
    }
}
