using CdsFunctions.Domain.Derivatives.Default;
using CdsFunctions.Domain.Securities.Default;
using CdsFunctions.Domain.Shared.Default;
using CdsFunctions.Formats.Files;
using static CdsFunctions.Formats.Kinds.CommonColumns;

namespace CdsFunctions.Formats.Kinds;

/// <summary>What the operator reports in the course of a default.</summary>
internal static class DefaultKinds
{
    public static readonly FileKind[] All =
    [
        FileKindFactory.Of<DefaultDeclaration>(
            new("participant-defaults", "Declares a participant in default. It cannot be undone."),
            ParticipantDefault.Procedure.TakeDeclarations,
            columns => DeclarationIn(columns, "participant")
        ),
        FileKindFactory.Of<CloseOutPrice>(
            new(
                "participant-close-outs",
                "The prices at which a defaulter's positions are closed out and its collateral is sold."
            ),
            ParticipantDefault.Procedure.TakePrices,
            columns =>
            {
                var participant = columns.Required("participant", Fields.Party);
                var isin = columns.Required("isin", Fields.Isin);
                var currency = columns.Required("currency", Fields.Currency);
                var price = columns.Required("price", Numbers.PositivePrice);
                return row => new(row.Get(participant), $"{row.Get(isin)}", row.Get(currency), row.Get(price));
            }
        ),
        FileKindFactory.Of<DefaultPayment>(
            new("participant-default-payments", "Survivors' payments of their calls, and recoveries.", RowByRow: true),
            ParticipantDefault.Procedure.TakePayments,
            columns => PaymentIn(columns, "participant")
        ),
        FileKindFactory.Of<DefaultDeclaration>(
            new("member-defaults", "Declares a member in default. It cannot be undone."),
            MemberDefault.Procedure.TakeDeclarations,
            columns => DeclarationIn(columns, "member")
        ),
        FileKindFactory.Of<PortedClient>(
            new("portings", "Moves a defaulter's declared client to another member, with its margin.", RowByRow: true),
            Porting.Apply,
            columns =>
            {
                var from = AccountIn(columns);
                var client = columns.Required("client", Fields.Identifier);
                var to = AccountIn(columns, "to_");
                return row => new(from(row), row.Get(client), to(row));
            }
        ),
        FileKindFactory.Of<CloseOutPrice>(
            new("member-close-outs", "The prices at which a defaulter's series and securities are closed out."),
            MemberDefault.Procedure.TakePrices,
            columns =>
            {
                var member = columns.Required("member", Fields.Party);
                var series = columns.Required(
                    "series",
                    Fields.Series,
                    "Or the ISIN of a security that it owes, is owed, or has pledged"
                );
                var price = columns.Required("price", Numbers.Price);
                var taker = columns.Optional(
                    "to_member",
                    Fields.Party.OrNull(),
                    "Who takes the positions over. Else the house holds them"
                );
                var account = columns.Optional("to_account", Fields.Name.OrNull());
                return row =>
                {
                    var (to, name) = (row.Get(taker), row.Get(account));
                    var read = new CloseOutPrice(
                        row.Get(member),
                        row.Get(series).Text,
                        default,
                        row.Get(price),
                        to is { } party && name is not null ? new(party, name) : null
                    );
                    row.RefuseIf(
                        to is null != name is null,
                        Refused.MissingValue,
                        to is null ? taker : account,
                        "A taker needs both a member and an account."
                    );
                    return read;
                };
            }
        ),
        FileKindFactory.Of<DefaultPayment>(
            new("member-default-payments", "Survivors' payments of their calls, and recoveries.", RowByRow: true),
            MemberDefault.Procedure.TakePayments,
            columns => PaymentIn(columns, "member")
        ),
    ];

    private static Func<Row, DefaultDeclaration> DeclarationIn(Columns columns, string who)
    {
        var party = columns.Required(who, Fields.Party);
        var cad = columns.Optional("paid_cad", Numbers.Amount, "A partial payment that it has made");
        var usd = columns.Optional("paid_usd", Numbers.Amount);
        return row => new(row.Get(party), [Money.Cad(row.Get(cad)), Money.Exactly(row.Get(usd), Currency.USD)]);
    }

    private static Func<Row, DefaultPayment> PaymentIn(Columns columns, string who)
    {
        var defaulter = columns.Required(who, Fields.Party, "The defaulter");
        var payer = columns.Required(
            "payer",
            Fields.Party,
            "A survivor. A payment by the defaulter, or of a call that was missed, is a recovery"
        );
        var amount = columns.Required("amount", Numbers.PositiveAmount, "In CAD");
        return row => new(row.Get(defaulter), row.Get(payer), row.Get(amount));
    }
}
