using System.IO.Hashing;
using System.Text;

namespace CdsFunctions.Domain.Securities.Trades;

/// <summary>
/// A trade is identified by sender, trade date and id. Sent again with the same terms it is a duplicate
/// and changes nothing; with other terms it is refused.
/// </summary>
internal sealed class Duplicates(TradeRecord record, TradeBatch batch, Refusals refusals)
{
    private readonly TableEditor<TradingDay, IdIndex> ids = record.Ids.Edit();

    public int Count { get; private set; }

    /// <summary>The index, with the new trades in it.</summary>
    public Table<TradingDay, IdIndex> Ids => ids.ToTable();

    /// <summary>Returns those of the rows that are new trades, in order.</summary>
    public int[] Sift(List<int> rows)
    {
        var isNew = new bool[batch.Count];
        foreach (var day in rows.GroupBy(row => batch.Conditions[batch.Codes[row].Conditions].TradeDate))
        {
            Sift(new TradingDay(day.Key, batch.Envelope!.Sender), [.. day], isNew);
        }

        return [.. rows.Where(row => isNew[row])];
    }

    private void Sift(TradingDay day, int[] rows, bool[] isNew)
    {
        var index = ids.Find(day) ?? IdIndex.Empty;
        var runs = Array.ConvertAll(index.Runs, run => run.Value);
        var hashes = SortByHash(rows);
        var newHashes = new List<ulong>(rows.Length);
        var newNumbers = new List<long>(rows.Length);
        List<long> candidates = [];
        for (var next = 0; next < rows.Length; next++)
        {
            if (next == 0 || hashes[next] != hashes[next - 1])
            {
                candidates.Clear();
                foreach (var run in runs)
                {
                    run.Find(hashes[next], candidates);
                }
            }

            if (!Repeats(rows[next], candidates))
            {
                isNew[rows[next]] = true;
                newHashes.Add(hashes[next]);
                newNumbers.Add(batch.FirstNumber + rows[next]);
                candidates.Add(newNumbers[^1]);
            }
        }

        if (newHashes.Count > 0)
        {
            ids.Set(day, index.Add(new([.. newHashes], [.. newNumbers])));
        }
    }

    /// <summary>Rows with the same hash stay in file order, so that the first of them is the one that stands.</summary>
    private ulong[] SortByHash(int[] rows)
    {
        var hashes = Array.ConvertAll(rows, row => XxHash3.HashToUInt64(batch.IdAt(row)));
        Array.Sort(hashes, rows);
        for (int start = 0, end = 1; end <= rows.Length; end++)
        {
            if (end == rows.Length || hashes[end] != hashes[start])
            {
                rows.AsSpan(start..end).Sort();
                start = end;
            }
        }

        return hashes;
    }

    private bool Repeats(int row, List<long> candidates)
    {
        foreach (var number in candidates)
        {
            var (earlier, earlierRow) =
                number >= batch.FirstNumber ? (batch, (int)(number - batch.FirstNumber)) : record.Locate(number);
            if (!earlier.IdAt(earlierRow).SequenceEqual(batch.IdAt(row)))
            {
                continue;
            }

            if (earlier.TermsAt(earlierRow) == batch.TermsAt(row))
            {
                Count++;
            }
            else
            {
                var id = Encoding.UTF8.GetString(batch.IdAt(row));
                var message =
                    $"Trade {id} came with other terms on line {earlier.Lines[earlierRow]} of {earlier.Envelope!.File}.";
                refusals.Add(Refused.TradeIdUsed.At("trade_id", message).On(batch.Lines[row]));
            }

            return true;
        }

        return false;
    }
}
