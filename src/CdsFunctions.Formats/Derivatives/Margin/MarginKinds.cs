using CdsFunctions.Domain.Derivatives.Margin.Collateral;
using CdsFunctions.Domain.Derivatives.Margin.Settlement;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Formats.Files;
using static CdsFunctions.Formats.Derivatives.DerivativesColumns;
using static CdsFunctions.Formats.Shared.CommonColumns;

namespace CdsFunctions.Formats.Derivatives.Margin;

/// <summary>
/// The file kinds for members' collateral and payments. Collateral is cash or securities that the house can use if a
/// member does not pay.
/// </summary>
internal static class MarginKinds
{
    private static readonly Field<Pool> AnyPool = Field.Among<Pool>();

    public static readonly FileKind CollateralFile = FileKindFactory.Of<CollateralMovement>(
        FromMembers("collateral", "Deposits and withdrawals. To substitute, deposit and then withdraw."),
        CollateralMovements.Move,
        MovementIn
    );

    public static readonly FileKind ConcentrationLimitsFile = FileKindFactory.Of<ConcentrationLimit>(
        new("concentration-limits", "The most of a pool's collateral that may be in one class of security."),
        Concentration.SetLimits,
        columns =>
        {
            var sector = columns.Required("sector", Fields.Name, "As in `securities`. One with no row has no limit");
            var share = columns.Required("share", Numbers.Fraction, "Of the pool's value after haircuts");
            return row => new(row.Get(sector), row.Get(share));
        }
    );

    public static readonly FileKind MemberPaymentsFile = FileKindFactory.Of<PaymentReport>(
        new("member-payments", "Payments that members have made, where payments are confirmed.", RowByRow: true),
        PaymentCollection.Confirm,
        columns =>
        {
            var number = columns.Required("payment", Numbers.Quantity, "As in MS01 or MS07");
            var amount = columns.Required("amount", Numbers.PositiveAmount);
            var at = columns.Optional("paid_at", Fields.Time.OrNull(), "Else now");
            return row => new(row.Get(number), row.Get(amount), row.Get(at));
        }
    );

    public static readonly FileKind CashAdjustmentsFile = FileKindFactory.Of<CashItem>(
        new("cash-adjustments", "Amounts to be added to the day's settlement."),
        DailySettlement.Adjust,
        columns =>
        {
            var position = PositionIn(columns);
            var credits = columns.Required("action", Field.OneOf(("credit", true), ("debit", false)), "To the member");
            var amount = MoneyIn(columns);
            var reason = columns.Required("reason", Fields.Text);
            return row =>
            {
                var (key, money) = (position(row), amount(row));
                return new(
                    key.Account.Member,
                    CashKind.Adjustment,
                    row.Get(credits) ? money : -money,
                    key,
                    row.Get(reason)
                );
            };
        }
    );

    private static Func<Row, CollateralMovement> MovementIn(Columns columns)
    {
        var member = columns.Required("member", Fields.Party);
        var sign = columns.Required("action", Field.OneOf(("deposit", 1), ("withdraw", -1)));
        var quantity = columns.Required("quantity", Numbers.PositiveAmount, "Cash, shares or face");
        var currency = columns.Optional("currency", Fields.Currency.OrNull(), "For cash");
        var isin = columns.Optional("isin", Fields.Isin.OrNull(), "For a security");
        var pool = columns.Optional("pool", AnyPool.OrNull(), "Needed, but for a specific deposit");
        var account = columns.Optional("account", Fields.Name.OrNull(), "For a specific deposit, where the short is");
        var series = columns.Optional("series", Fields.Series.OrNull(), "Likewise");
        var date = columns.Optional("value_date", Fields.Date.OrNull(), "Else today. A later one gives notice");
        return row =>
        {
            var (party, size, cash, security, into, name, covered) = (
                row.Get(member),
                row.Get(quantity),
                row.Get(currency),
                row.Get(isin),
                row.Get(pool),
                row.Get(account),
                row.Get(series)
            );
            AccountSeries? covers = name is not null && covered is { } id ? new(new(party, name), id) : null;
            var key = new CollateralKey(
                party,
                into ?? default,
                security is { } known ? Asset.Of(known) : Asset.Cash(cash ?? default),
                covers
            );
            var read = new CollateralMovement(key, row.Get(sign) * size, row.Get(date));
            row.RefuseIf(
                cash is null && security is null,
                Refused.MissingValue,
                currency,
                "There is no currency and no isin.",
                "Give a currency for cash, or an isin for a security."
            );
            row.RefuseIf(
                security is not null && (size % 1 != 0 || size > Numbers.MaxQuantity),
                Refused.BadQuantity,
                quantity,
                "A security moves in whole units, up to a trillion."
            );
            row.RefuseIf(
                name is null != covered is null,
                Refused.MissingValue,
                name is null ? account : series,
                "A specific deposit needs both an account and a series."
            );
            row.RefuseIf(
                covers is null && into is null,
                Refused.MissingValue,
                pool,
                "There is no pool.",
                "Give firm, gcm, non-gcm, clearing-fund or liquidity-fund."
            );
            return read;
        };
    }
}
