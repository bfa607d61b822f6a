using CdsFunctions.Domain.Shared.InterBook;

namespace CdsFunctions.Domain.Books;

public static class Book
{
    /// <summary>Raised whenever the same log could give different books. Each commit records it.</summary>
    public const int RulesVersion = 1;

    public static IBook Empty(BookName name) =>
        name == BookName.Securities ? SecuritiesBook.Empty : DerivativesBook.Empty;

    /// <summary>Throws if a book has been sent a type of message that it does not handle, which it would otherwise lose.</summary>
    internal static void RequireAll(
        this IEnumerable<IInterBookMessage> messages,
        BookName book,
        Func<IInterBookMessage, bool> isHandled
    )
    {
        if (messages.FirstOrDefault(message => !isHandled(message)) is { } unhandled)
        {
            throw new InvalidOperationException($"The {book.Text()} book does not handle {unhandled.GetType().Name}.");
        }
    }
}
