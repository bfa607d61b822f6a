using System.Security.Cryptography;
using MemoryPack;
using Microsoft.Extensions.Caching.Memory;

namespace CdsFunctions.Storage.Pages;

/// <summary>Where a page is: in which pack, named by the SHA-256 of its content, and at which bytes.</summary>
public sealed record PageLocation(string Pack, int Offset, int Length);
