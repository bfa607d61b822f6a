using CdsFunctions.Domain.Derivatives.Margin.Collateral;

namespace CdsFunctions.Domain.Derivatives.Margin.Settlement;

/// <param name="Amount">To the member. It is negative when the member pays.</param>
/// <param name="Calls">What becomes cash collateral in each pool once it is paid.</param>
[MemoryPackable]
public sealed partial record MemberPayment(
    long Number,
    PartyId Member,
    MarginRunKind Run,
    PostingContext Issued,
    Moment Due,
    Money Amount,
    PoolRequirement[] Calls,
    bool IsOverdue = false,
    Moment? Paid = null,
    Money? Fine = null,
    bool IsDefaulted = false
);

/// <summary>Each settlement and margin call, from when it is made until it is paid.</summary>
/// <param name="Issued">Every payment as it now stands, by the business date that made it.</param>
/// <param name="Late">The deadlines that each member has missed.</param>
[MemoryPackable]
public sealed partial record PaymentRegister(
    Table<long, MemberPayment> Open,
    Table<JournalKey, MemberPayment> Issued,
    Table<PartyId, Moment[]> Late,
    long Count
)
{
    public static readonly PaymentRegister Empty = new(new(), new(), new(), 0);

    internal static (DerivativesBook Book, long Number) Issue(
        DerivativesBook book,
        PartyId member,
        MarginRunKind run,
        Money amount,
        IEnumerable<PoolCover> covers,
        Moment due,
        PostingContext context
    )
    {
        var calls = covers
            .Where(cover => !cover.Call.IsZero)
            .Select(cover => new PoolRequirement(member, cover.Pool, cover.Call));
        var payment = new MemberPayment(book.Payments.Count + 1, member, run, context, due, amount, [.. calls]);
        return (book with { Payments = book.Payments.With([payment]) with { Count = payment.Number } }, payment.Number);
    }

    internal PaymentRegister With(IReadOnlyCollection<MemberPayment> payments)
    {
        var open = Open.Edit();
        foreach (var payment in payments)
        {
            open.SetUnless(payment.Paid is not null, payment.Number, payment);
        }

        return this with
        {
            Open = open.ToTable(),
            Issued = Issued.WithAll(payments, payment => new(payment.Issued.Date, payment.Number)),
        };
    }
}
