namespace CdsFunctions.Formats.Files;

/// <summary>
/// The valid rows of a file, and every fault found in the file. Parsing needs no book, so it can run on any host.
/// </summary>
/// <param name="Lines">The valid rows, or null if the whole file is unreadable.</param>
public sealed record ParsedRows<TRow>(IReadOnlyList<Line<TRow>>? Lines, int Rows, Refusals Refusals);

/// <summary>A kind of inbound file, with the type into which its rows are parsed.</summary>
public sealed class FileKind<TRow> : FileKind
{
    private readonly Func<Row, List<Line<TRow>>> readBlock;
    private readonly FileKindFactory.Rule<IBook, TRow> rule;
    private readonly FileKindFactory.CrossRowCheck<TRow>? inspect;

    internal FileKind(
        FileKindOptions options,
        BookName[] books,
        IReadOnlyList<Column> columns,
        Func<Row, List<Line<TRow>>> readBlock,
        FileKindFactory.Rule<IBook, TRow> rule,
        FileKindFactory.CrossRowCheck<TRow>? inspect
    )
        : base(options, books, columns) => (this.readBlock, this.rule, this.inspect) = (readBlock, rule, inspect);

    public override async Task<ParsedFile> ReadAsync(Stream file) => ToParsedFile(await ParseAsync(file));

    public async Task<ParsedRows<TRow>> ParseAsync(Stream file)
    {
        var (lines, rows, refusals) = await BlockReader.ReadAllAsync(file, Columns, Options.MostLines, readBlock);
        refusals.Add(new Refusals(lines is null ? [] : inspect?.Invoke(lines) ?? []));
        return new(lines, rows, refusals);
    }

    public ParsedFile ToParsedFile(ParsedRows<TRow> parsed) =>
        new(
            parsed.Rows,
            parsed.Refusals,
            parsed.Lines is { } lines ? (book, envelope) => rule(book, new(envelope, lines)) : null
        );
}
