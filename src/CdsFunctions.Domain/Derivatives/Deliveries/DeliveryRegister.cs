using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Shared.InterBook;

namespace CdsFunctions.Domain.Derivatives.Deliveries;

public enum DeliverySource : byte
{
    Option = 0,
    ShareFuture = 1,
    OtherFuture = 2,
}

public sealed record DeliveryConfirmation(PartyId Member, long Number);

/// <summary>Deliveries, from assignment until they settle.</summary>
/// <param name="AtClose">Those that were open after each day's expiry.</param>
[MemoryPackable]
public sealed partial record DeliveryRegister(
    Table<long, DeliveryObligation> Open,
    Table<DateOnly, Table<long, DeliveryObligation>> AtClose,
    Journal<DeliveryObligation> Settled,
    long Count
)
{
    public static readonly DeliveryRegister Empty = new(new(), new(), Journal.Empty<DeliveryObligation>(), 0);

    /// <summary>
    /// A member with no ledger confirms what it has settled elsewhere. The securities book confirms the rest.
    /// </summary>
    public static RuleResult<DerivativesBook> Confirm(DerivativesBook book, Instruction<DeliveryConfirmation> file) =>
        file.Fold(book, (current, row) => (
                book.Listing.NotOwn(file.Sender, row.Member)
                ?? book.SharedData.PastCutOff(file.At, DerivativesSettings.DeliveryCutOff, "delivery")
            )
                is { } refusal
                ? refusal
            : current.Deliveries.Open.Find(row.Number) is not { } delivery
            || delivery.Position.Account.Member != row.Member
                ? Refused.UnknownDelivery.At("delivery", $"{row.Member} has no open delivery {row.Number}.")
            : delivery.Ledger is { } ledger
                ? Refused.WrongStatus.At(
                    "delivery",
                    $"It settles in ledger {ledger}, and is confirmed when it does.",
                    "Ask pending/trades what it waits for."
                )
            : Settle(current, [row.Number], book.ContextOf(file.Envelope)));

    /// <summary>
    /// Orders open deliveries from the securities book, which makes one trade of each however often it is asked.
    /// </summary>
    internal static StepOutcome<DerivativesBook> Order(DerivativesBook book, PostingContext context, long from = 0)
    {
        var routed = book
            .Deliveries.Open.From(from)
            .Select(row =>
                row.Value.IsBooked
                    ? row.Value
                    : row.Value with
                    {
                        Ledger = book.Listing.Members[row.Value.Position.Account.Member].Ledger ?? row.Value.Ledger,
                    }
            )
            .Where(delivery => delivery.Ledger is not null)
            .ToList();
        var orders = routed.Select(delivery => new DeliveryOrder(
            delivery.Number,
            delivery.Position.Account.Member,
            delivery.Ledger!.Value,
            delivery.MemberDelivers,
            delivery.Isin,
            delivery.Units,
            delivery.Price,
            delivery.Amount.Currency,
            delivery.Assigned,
            delivery.ValueDate
        ));
        return new(
            book with
            {
                Deliveries = book.Deliveries with
                {
                    Open = book.Deliveries.Open.WithAll(routed, delivery => delivery.Number),
                },
                InterBookMessages = book.InterBookMessages.Append(context, orders),
            },
            $"Sent the securities book {Wording.Count(routed.Count, "delivery order")}."
        );
    }

    internal static DerivativesBook Settle(DerivativesBook book, IEnumerable<long> numbers, PostingContext context)
    {
        var settled = numbers.Distinct().Select(book.Deliveries.Open.Find).OfType<DeliveryObligation>().ToList();
        var open = book.Deliveries.Open.Edit();
        settled.ForEach(delivery => open.Remove(delivery.Number));
        return book with
        {
            Deliveries = book.Deliveries with
            {
                Open = open.ToTable(),
                Settled = book.Deliveries.Settled.Append(context, settled),
            },
        };
    }

    internal DeliveryRegister With(List<DeliveryObligation> fresh) =>
        this with
        {
            Open = Open.WithAll(
                fresh.Select((delivery, index) => delivery with { Number = Count + index + 1 }),
                delivery => delivery.Number
            ),
            Count = Count + fresh.Count,
        };

    internal DeliveryRegister With(IEnumerable<DeliveryBooked> booked) =>
        this with
        {
            Open = Open.WithAll(
                booked
                    .Where(message => Open.Contains(message.Number))
                    .Select(message => Open[message.Number] with { Ledger = message.Ledger, IsBooked = true }),
                delivery => delivery.Number
            ),
        };

    internal DeliveryRegister Close(DateOnly date) => this with { AtClose = AtClose.With(date, Open) };
}
