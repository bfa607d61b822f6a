using System.Diagnostics.CodeAnalysis;
using Azure;

namespace CdsFunctions.Storage.Account;

/// <summary>
/// Thrown when stored data is damaged, or is in a form that this release cannot open. The exception's message is
/// written for the operator.
/// </summary>
public sealed class UnusableStoreException(string message) : Exception(message)
{
    public static void ThrowUnless([DoesNotReturnIf(false)] bool isSound, string fault)
    {
        if (!isSound)
        {
            throw new UnusableStoreException(fault);
        }
    }
}
