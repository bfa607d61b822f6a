using CdsFunctions.Domain.Derivatives;
using CdsFunctions.Domain.Optimisation;
using CdsFunctions.Domain.Risk.Waterfall;
using CdsFunctions.Domain.Securities;
using CdsFunctions.Domain.Securities.Netting;

namespace CdsFunctions.Domain.Books;

public enum BookName : byte
{
    Securities,
    Derivatives,
}

/// <summary>The whole state of one side of the house. It is immutable: every rule returns a new book.</summary>
[MemoryPackable]
[MemoryPackUnion(0, typeof(SecuritiesBook))]
[MemoryPackUnion(1, typeof(DerivativesBook))]
public partial interface IBook
{
    Charter Charter { get; }

    /// <summary>All that it has had to tell the other book.</summary>
    Journal<IMemo> Memos { get; }

    /// <summary>What the operator must be told, apart from what a step returns.</summary>
    Journal<string> Alerts { get; }

    IBook WithCharter(Charter charter);

    Roles RolesOf(PartyId party);

    /// <summary>Whatever follows every instruction that changed the book.</summary>
    IBook AfterInstruction(Envelope envelope);

    /// <summary>Acts on the other book's memos. The operator is told of any that it refuses.</summary>
    Decision<IBook> Receive(IReadOnlyList<IMemo> memos, Envelope envelope);

    /// <summary>What each default that is under way is waiting for.</summary>
    IEnumerable<DefaultWait> OpenDefaults();

    /// <param name="netter">With none, trades are netted on this host.</param>
    StepResult Run(string step, Stamp stamp, ISolver solver, Netter? netter = null);

    /// <summary>Throws an <see cref="ImbalanceException"/> unless the change from the earlier book balances.</summary>
    void ProveBalanceSince(IBook earlier);
}

public static class Book
{
    /// <summary>Raised whenever the same log could give different books. Each commit records it.</summary>
    public const int RulesVersion = 1;

    public static IBook Empty(BookName name) =>
        name == BookName.Securities ? SecuritiesBook.Empty : DerivativesBook.Empty;

    public static BookName Other(this BookName name) =>
        name == BookName.Securities ? BookName.Derivatives : BookName.Securities;

    public static string Text(this BookName name) => name == BookName.Securities ? "securities" : "derivatives";
}
