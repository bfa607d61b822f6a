namespace CdsFunctions.Domain.Securities.Billing;

public enum BilledItem : byte
{
    Trade = 0,
    Settlement = 1,
    Operation = 2,
}

/// <summary>One ledger's use of one service on one day, in CAD.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Charge(LedgerId Ledger, BilledItem Item, long Count, decimal Rate, Money Amount);

/// <param name="Month">Its first day.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct InvoiceKey(DateOnly Month, LedgerId Ledger) : IComparable<InvoiceKey>
{
    public int CompareTo(InvoiceKey other) => (Month, Ledger).CompareTo((other.Month, other.Ledger));
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Invoice(InvoiceKey Key, Money Amount);

[MemoryPackable]
public sealed partial record Bills(Journal<Charge> Charges, Table<InvoiceKey, Money> Unpaid, Journal<Invoice> Paid)
{
    public static readonly Bills Empty = new(Journal.Empty<Charge>(), new(), Journal.Empty<Invoice>());
}
