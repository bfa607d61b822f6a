namespace CdsFunctions.Domain.Derivatives.Positions;

public enum ActivityKind : byte
{
    Trade = 0,

    /// <summary>A trade taken back, to be booked again as corrected.</summary>
    Reversal = 1,
    Correction = 2,
    Close = 3,
    Reopen = 4,
    TransferOut = 5,
    TransferIn = 6,
    Offset = 7,

    /// <summary>The calculation set the book to what was declared.</summary>
    Declaration = 8,
    Exercise = 9,
    Tender = 10,
    Assignment = 11,

    /// <summary>The future that an option became.</summary>
    Conversion = 12,
    Expiry = 13,
    Porting = 14,
    CloseOut = 15,
}
