namespace CdsFunctions.Domain.Securities.Settlement;

/// <summary>The securities in which something may have been freed since the last pass. The next pass looks at no others.</summary>
[MemoryPackable]
public sealed partial record Agenda(bool IsEverything, Table<Isin, bool> Securities)
{
    public static readonly Agenda Empty = new(false, new());
    public static readonly Agenda Everything = new(true, new());

    internal Agenda Add(IEnumerable<Isin> securities)
    {
        var editor = Securities.Edit();
        foreach (var isin in securities)
        {
            editor.Set(isin, true);
        }

        return this with { Securities = editor.ToTable() };
    }

    internal IEnumerable<Isin> In(SecuritiesBook book) =>
        IsEverything ? book.Register.Securities.Rows().Select(row => row.Key) : Securities.Rows().Select(row => row.Key);
}
