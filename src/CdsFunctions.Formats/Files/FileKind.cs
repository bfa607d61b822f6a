using System.Text;
using CdsFunctions.Formats.Csv;

namespace CdsFunctions.Formats.Files;

/// <summary>A file as read, before any book has seen it.</summary>
/// <param name="Rule">Applies the readable rows. Null when the file as a whole is unreadable.</param>
public sealed record ParsedFile(int Rows, Refusals Refusals, Func<IBook, Envelope, RuleResult<IBook>>? Rule)
{
    public static ParsedFile Unreadable(params IEnumerable<Refusal> refusals) => new(0, new(refusals), null);
}

/// <summary>
/// A kind of file. Reading, checking, the routes and the reference all come from this one declaration.
/// </summary>
public abstract class FileKind(FileKindOptions options, IReadOnlyList<BookName> books, IReadOnlyList<Column> columns)
{
    public FileKindOptions Options => options;

    public string Name => options.Name;

    /// <summary>The books that apply it. The first gives the answer.</summary>
    public IReadOnlyList<BookName> Books => books;

    public IReadOnlyList<Column> Columns => columns;

    public abstract Task<ParsedFile> ReadAsync(Stream file);

    /// <summary>
    /// Writes the rows of a good file as the house reads them: every column, with defaults filled in.
    /// </summary>
    public async Task WriteCanonicalAsync(Stream file, TextWriter output)
    {
        await output.WriteAsync(new StringBuilder().AppendRow(columns, column => column.Name));
        await foreach (var (text, _, _) in BlockReader.ReadAsync(file, columns, options.MostLines, Canonical))
        {
            await output.WriteAsync(text);
        }
    }

    /// <summary>
    /// Applies a file to a book. A file that is rejected, or holds only duplicates, leaves the book as it was.
    /// </summary>
    public (IBook Book, SubmissionResult Outcome) Apply(IBook book, Envelope envelope, ParsedFile reading)
    {
        if (NotAllowed(book, envelope.Sender) is { } refusal)
        {
            return (book, SubmissionResult.Rejection(new(refusal), reading.Rows));
        }

        if (reading.Rule is null)
        {
            return (book, SubmissionResult.Rejection(reading.Refusals));
        }

        var result = reading.Rule(book, envelope);
        var unchanged = options.RecordsRefusals && result.Refusals.Count > 0 ? result.State : book;
        var refusals = new Refusals();
        if (!result.Refusals.RefuseFile)
        {
            refusals.Add(reading.Refusals);
        }

        refusals.Add(result.Refusals);
        if (refusals.Count > 0 && (!options.RowByRow || result.Accepted + result.Duplicates == 0))
        {
            return (unchanged, SubmissionResult.Rejection(refusals, reading.Rows));
        }

        var status = refusals.Count == 0 ? AnswerStatus.Accepted : AnswerStatus.Partial;
        var outcome = new SubmissionResult(
            status,
            reading.Rows,
            result.Accepted,
            result.Duplicates,
            refusals.Count,
            [.. refusals.InLineOrder]
        );
        return (
            options.RowByRow && result.Accepted == 0 ? unchanged : result.State.AfterInstruction(envelope),
            outcome
        );
    }

    private StringBuilder Canonical(Row row)
    {
        var text = new StringBuilder();
        while (row.MoveNext())
        {
            text.AppendRow(columns, column => column.Canonical(row));
        }

        return text;
    }

    private Refusal? NotAllowed(IBook book, PartyId sender)
    {
        var roles = book.RolesOf(sender);
        if (sender.IsHouse || (roles & options.Senders) != 0)
        {
            return null;
        }

        var allowed = options.SendersInWords;
        return roles == Roles.None && options.Senders != Roles.None
            ? Refused.UnknownSender.Because($"{sender} is not registered as {allowed}.")
            : Refused.WrongSender.Because($"Only {allowed} may send {Name}, and {sender} is not.");
    }
}
