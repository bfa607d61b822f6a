namespace CdsFunctions.Domain.Securities.Positions;

/// <param name="MaySettle">The settlement control indicator: N holds and Y releases.</param>
public sealed record Hold(LedgerId Ledger, Isin Isin, Currency Currency, bool MaySettle)
{
    public PositionKey Key => PositionKey.Outstanding(Isin, Currency, Ledger);
}

/// <summary>A participant may hold an outstanding position to deliver, or release it. Holds end at the close.</summary>
public static class Holds
{
    public static Decision<SecuritiesBook> Set(SecuritiesBook book, Instruction<Hold> file)
    {
        var verdict = file.Judge(hold => Refuse(book, file.Sender, hold));
        var open = book.Positions.Open.Edit();
        foreach (var hold in verdict.Accepted)
        {
            open.Set(hold.Key, open.Find(hold.Key) with { Held = !hold.MaySettle });
        }

        return verdict.Giving(book with
        {
            Positions = book.Positions with { Open = open.ToTable() },
            Agenda = book.Agenda.Add(verdict.Accepted.Where(hold => hold.MaySettle).Select(hold => hold.Isin)),
        });
    }

    internal static Worked ReleaseAll(SecuritiesBook book)
    {
        var held = book.Positions.Open.Rows().Where(row => row.Value.Held).ToList();
        var open = book.Positions.Open.Edit();
        foreach (var (key, position) in held)
        {
            open.Set(key, position with { Held = false });
        }

        return new(book with { Positions = book.Positions with { Open = open.ToTable() } }, $"Released {Wording.Count(held.Count, "hold")}.");
    }

    private static Refusal? Refuse(SecuritiesBook book, PartyId sender, Hold hold)
    {
        // Someone else's ledger and one that does not exist get the same answer.
        if (!sender.ActsFor(book.Register.OwnerOf(hold.Ledger)))
        {
            return Refused.WrongLedger.At("ledger", $"{sender} has no ledger {hold.Ledger}.");
        }

        var position = $"{hold.Isin} in {hold.Currency}";
        return book.Register.Unknown(hold.Ledger) ?? book.Register.Unknown(hold.Isin) ?? book.Positions.Open.Find(hold.Key).Quantity switch
        {
            0 => Refused.NoPosition.At("isin", $"{hold.Ledger} has no outstanding position in {position}."),
            > 0 => Refused.NotDeliverer.At("isin", $"{hold.Ledger} is to receive {position}."),
            _ => null,
        };
    }
}
