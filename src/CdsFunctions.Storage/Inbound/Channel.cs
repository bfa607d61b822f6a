using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Serialization;

namespace CdsFunctions.Storage.Inbound;

/// <summary>The way in which an inbound message reached the house.</summary>
/// <remarks>
/// The names are stored, and are hashed into message ids, so this list may only grow. See
/// docs/internals/stored-format.md.
/// </remarks>
public enum Channel
{
    /// <summary>A file that was uploaded to the sender's inbox container.</summary>
    Blob = 0,

    /// <summary>A signed message on the instructions queue.</summary>
    Queue = 1,

    /// <summary>A file that was sent through the API or the web console.</summary>
    Http = 2,

    /// <summary>
    /// Inter-book messages, from the other book or from a default's orchestration. The inbound message's kind is the
    /// name of the book that must apply them.
    /// </summary>
    Book = 3,
}
