using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Trades;

/// <summary>Takes a marketplace's futures trades, row by row and in file order.</summary>
public static class TradeEntry
{
    public static Decision<DerivativesBook> Take(DerivativesBook book, Instruction<DerivativeTrade> file)
    {
        var today = book.BusinessDate(file.At);
        var taken = book.Trades.Taken.Edit();
        var timing = file
            .Lines.Select(line => line.Row.Date)
            .Distinct()
            .ToDictionary(date => date, date => Untimely(book, date, file.At));
        List<DerivativeTrade> fresh = [];
        var verdict = file.Judge(trade =>
        {
            var identity = new TradeIdentity(trade.Date, file.Sender, trade.Id);
            if (taken.Find(identity) is { } earlier)
            {
                return earlier == trade
                    ? null
                    : Refused.TradeIdUsed.At("trade_id", $"Trade {trade.Id} came earlier with other terms.");
            }

            var refusal = timing[trade.Date] ?? NotCleared(book.Listing, trade);
            if (refusal is null)
            {
                taken.Set(identity, trade);
                fresh.Add(trade);
            }

            return refusal;
        });

        var early = book.Trades.Early.Edit();
        var number = book.Trades.Early.Floor(long.MaxValue)?.Key ?? 0;
        foreach (var trade in fresh.Where(trade => trade.Date > today))
        {
            early.Set(++number, trade);
        }

        var booked = Book(book, fresh.FindAll(trade => trade.Date == today)) with
        {
            Trades = new(taken.ToTable(), early.ToTable()),
        };
        return new(booked, fresh.Count, verdict.Refusals, Duplicates: verdict.Accepted.Count - fresh.Count);
    }

    internal static DerivativesBook BookEarlyTrades(DerivativesBook book) =>
        Book(book, [.. book.Trades.Early.Values()]) with
        {
            Trades = book.Trades with { Early = new() },
        };

    private static DerivativesBook Book(DerivativesBook book, List<DerivativeTrade> trades)
    {
        var positions = new OpenInterestEditor(book);
        var lastTraded = book.Prices.LastTraded.Edit();
        foreach (var trade in trades)
        {
            foreach (var (account, side, closes) in trade.Sides())
            {
                // A closing trade reduces the other side, and what is left over opens.
                var key = new AccountSeries(account, trade.Series);
                var closed = closes
                    ? Math.Min(trade.Quantity, positions[key].On(side == Side.Long ? Side.Short : Side.Long))
                    : 0;
                positions.Add(key, Contracts.Of(side, trade.Quantity).Close(closed), trade.Price);
            }

            lastTraded.Set(trade.Series, trade.Price);
        }

        return book with
        {
            Positions = positions.ToPositions(),
            Prices = book.Prices with { LastTraded = lastTraded.ToTable() },
        };
    }

    /// <summary>
    /// A day's trades arrive from the evening of the business day before, until the day's own cut-off.
    /// </summary>
    private static Refusal? Untimely(DerivativesBook book, DateOnly date, Moment at)
    {
        var charter = book.Charter;
        if (!charter.Calendar.IsBusinessDay(date))
        {
            return Refused.WrongDate.At("trade_date", $"{date.Iso()} is not a business day.");
        }

        var opens = charter.When(Settings.NextDayOpens, charter.Calendar.PreviousBusinessDay(date));
        var closes = charter.When(Settings.ChangeCutOff, date);
        return at >= opens && at < closes
            ? null
            : Refused.OutsideWindow.At(
                "trade_date",
                $"Trades dated {date.Iso()} are taken from {opens} until {closes}, and this one arrived at {at}.",
                at < opens ? null : "Send it as a trade of the next business day, once that day has opened."
            );
    }

    private static Refusal? NotCleared(Listing listing, DerivativeTrade trade) =>
        listing.UnknownOrExpired(trade.Series, trade.Date)
        ?? (
            listing.Series[trade.Series].Kind == SeriesKind.Future
                ? null
                : Refused.NotCleared.At("series", $"{trade.Series} is an option, and the house clears only futures.")
        )
        ?? NotCleared(listing, trade.Buyer.Account, "buy")
        ?? NotCleared(listing, trade.Seller.Account, "sell");

    private static Refusal? NotCleared(Listing listing, AccountId account, string side) =>
        listing.Unknown(account.Member, $"{side}_member")
        ?? listing.Unknown(account, $"{side}_account")
        ?? (
            listing.Members[account.Member].Clears.HasFlag(Markets.Futures)
                ? null
                : Refused.NotCleared.At($"{side}_member", $"{account.Member} does not clear futures.")
        );
}
