using System.Diagnostics.CodeAnalysis;
using Azure;

namespace CdsFunctions.Storage.Account;

/// <summary>What is stored is damaged, or is not what this version can open. The message is for the operator.</summary>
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
