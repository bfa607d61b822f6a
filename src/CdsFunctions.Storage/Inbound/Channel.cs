using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Serialization;

namespace CdsFunctions.Storage.Inbound;

public enum Channel
{
    Blob = 0,
    Queue = 1,
    Http = 2,

    /// <summary>Memos from the other book. Their kind is the name of the book that they are for.</summary>
    Book = 3,
}
