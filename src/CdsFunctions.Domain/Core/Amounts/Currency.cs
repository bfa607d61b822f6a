using System.Globalization;

namespace CdsFunctions.Domain.Core.Amounts;

/// <summary>
/// A currency in which the house settles. CNS positions settle in the order of these values, so Canadian dollars go
/// before US dollars.
/// </summary>
public enum Currency : byte
{
    CAD = 0,
    USD = 1,
}
