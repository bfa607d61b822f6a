using CdsFunctions.Domain.Core.Optimisation;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Securities.Netting;
using CdsFunctions.Domain.Shared.Default;
using CdsFunctions.Domain.Shared.InterBook;

namespace CdsFunctions.Domain.Books;

/// <summary>The whole state of one side of the house. It is immutable: every rule returns a new book.</summary>
[MemoryPackable]
[MemoryPackUnion(0, typeof(SecuritiesBook))]
[MemoryPackUnion(1, typeof(DerivativesBook))]
public partial interface IBook
{
    SharedReferenceData SharedData { get; }

    /// <summary>All that it has had to tell the other book.</summary>
    Journal<IInterBookMessage> InterBookMessages { get; }

    /// <summary>What the operator must be told, apart from what a step returns.</summary>
    Journal<string> Alerts { get; }

    /// <summary>The notices that the book has sent to parties, which go to their outboxes.</summary>
    Journal<MemberNotice> Notices { get; }

    IBook WithSharedData(SharedReferenceData sharedData);

    Roles RolesOf(PartyId party);

    /// <summary>Whatever follows every instruction that changed the book.</summary>
    IBook AfterInstruction(Envelope envelope);

    /// <summary>Acts on the other book's memos. The operator is told of any that it refuses.</summary>
    RuleResult<IBook> Receive(IReadOnlyList<IInterBookMessage> messages, Envelope envelope);

    /// <summary>What each default that is under way is waiting for.</summary>
    IEnumerable<DefaultWait> OpenDefaults();

    /// <param name="netter">With none, trades are netted on this host.</param>
    StepResult Run(string step, PostingContext context, ISolver solver, Netter? netter = null);

    /// <summary>Throws an <see cref="ImbalanceException"/> unless the change from the earlier book balances.</summary>
    void ProveBalanceSince(IBook earlier);
}
