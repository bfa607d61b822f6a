using System.Globalization;

namespace CdsFunctions.Domain.Core.Amounts;

/// <summary>In the order in which CNS positions settle.</summary>
public enum Currency : byte
{
    CAD = 0,
    USD = 1,
}
