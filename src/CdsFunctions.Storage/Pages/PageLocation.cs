using System.Security.Cryptography;
using MemoryPack;
using Microsoft.Extensions.Caching.Memory;

namespace CdsFunctions.Storage.Pages;

/// <summary>The location of a stored page.</summary>
/// <remarks>
/// This type is stored as JSON, so it may only grow, and a new property must be nullable. See
/// docs/internals/stored-format.md.
/// </remarks>
/// <param name="Pack">The name of the blob that holds the page, which is the SHA-256 of the blob's content.</param>
/// <param name="Offset">The page's first byte within the blob.</param>
/// <param name="Length">The page's size in bytes.</param>
public sealed record PageLocation(string Pack, int Offset, int Length);
