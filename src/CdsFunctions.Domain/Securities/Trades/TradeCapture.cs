using CdsFunctions.Domain.Securities.Confirmation;

namespace CdsFunctions.Domain.Securities.Trades;

/// <summary>
/// Takes trades row by row. A marketplace's arrive confirmed, and a participant's wait for the other side.
/// </summary>
public static class TradeCapture
{
    /// <summary>Each line of the instruction is a block of the file.</summary>
    public static Decision<SecuritiesBook> Take(SecuritiesBook book, Instruction<TradeBatch> file)
    {
        var decision = new Decision<SecuritiesBook>(book, 0, new());
        foreach (var (_, parsed) in file.Lines)
        {
            decision = Take(
                decision,
                parsed with
                {
                    Envelope = file.Envelope,
                    FirstNumber = decision.State.Trades.NextNumber,
                    Conditions = Array.ConvertAll(parsed.Conditions, conditions =>
                        WithValueDate(conditions, book.Charter.Calendar)
                    ),
                }
            );
        }

        return decision;
    }

    /// <summary>
    /// A missing value date is the next business day after the trade date that is not a holiday of the currency.
    /// </summary>
    private static TradeConditions WithValueDate(TradeConditions conditions, Calendar calendar) =>
        conditions.ValueDate == default
            ? conditions with
            {
                ValueDate = calendar.NextDayThatMoves(conditions.Currency, conditions.TradeDate),
            }
            : conditions;

    private static Decision<SecuritiesBook> Take(Decision<SecuritiesBook> sofar, TradeBatch batch)
    {
        var book = sofar.State;
        var valid = ValidRows(book, batch, sofar.Refusals);
        var sender = batch.Envelope!.Sender;
        if (!sender.IsHouse && !book.Charter.Marketplaces.ContainsKey(sender))
        {
            return Matching.Enter(sofar, batch, valid);
        }

        var duplicates = new Duplicates(book.Trades, batch, sofar.Refusals);
        var rows = duplicates.Sift(valid);
        if (rows.Length > 0)
        {
            book = Admit(book with { Trades = book.Trades with { Ids = duplicates.Ids } }, batch, rows);
        }

        return new(book, sofar.Accepted + rows.Length, sofar.Refusals, sofar.Duplicates + duplicates.Count);
    }

    /// <summary>Records confirmed trades, and sends each on by its mode. A CBS trade goes no further.</summary>
    internal static SecuritiesBook Admit(SecuritiesBook book, TradeBatch batch, int[] rows)
    {
        var page = new Page<TradeBatch>(batch);
        var tft = InMode(SettlementMode.TFT).Concat(InMode(SettlementMode.SNS)).Select(batch.TradeAt).ToList();
        return book with
        {
            Trades = book.Trades with
            {
                Batches = book.Trades.Batches.With(batch.FirstNumber, page),
                NextNumber = batch.FirstNumber + batch.Count,
                Confirmed = book.Trades.Confirmed.Append(book.StampOf(batch.Envelope!), [new(page, new(rows))]),
            },
            Novation = book.Novation.Await(page, [.. InMode(SettlementMode.CNS)]),
            Tft = book.Tft.Add(tft),
            Agenda = book.Agenda.Add(tft.Select(trade => trade.Terms.Isin)),
        };

        IEnumerable<int> InMode(SettlementMode mode) =>
            rows.Where(row => batch.Conditions[batch.Codes[row].Conditions].Mode == mode);
    }

    private static List<int> ValidRows(SecuritiesBook book, TradeBatch batch, Refusals refusals)
    {
        var today = book.BusinessDate(batch.Envelope!.At);
        var dates = Array.ConvertAll(batch.Conditions, conditions =>
            conditions.TradeDate > today
                ? Refused.WrongDate.At(
                    "trade_date",
                    $"{conditions.TradeDate.Iso()} is after the business day, {today.Iso()}."
                )
                : null
        );
        var securities = Array.ConvertAll(batch.Securities, book.Register.Unknown);
        var units = Array.ConvertAll(batch.Securities, isin => book.Register.Securities.Find(isin)?.Units ?? 1);
        var buyers = Array.ConvertAll(batch.Ledgers, ledger => book.Register.CannotTrade(ledger, "buyer"));
        var sellers = Array.ConvertAll(batch.Ledgers, ledger => book.Register.CannotTrade(ledger, "seller"));

        var valid = new List<int>(batch.Count);
        for (var row = 0; row < batch.Count; row++)
        {
            var codes = batch.Codes[row];
            var before = refusals.Count;
            var size = TradeTerms.TooLarge(batch.Quantities[row], batch.PriceNanos[row], units[codes.Security]);
            foreach (
                var refusal in (ReadOnlySpan<Refusal?>)
                    [
                        dates[codes.Conditions],
                        securities[codes.Security],
                        buyers[codes.Buyer],
                        sellers[codes.Seller],
                        size,
                    ]
            )
            {
                if (refusal is not null)
                {
                    refusals.Add(refusal.On(batch.Lines[row]));
                }
            }

            if (refusals.Count == before)
            {
                valid.Add(row);
            }
        }

        return valid;
    }
}
