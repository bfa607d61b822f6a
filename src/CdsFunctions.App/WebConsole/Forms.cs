using System.Security.Cryptography;
using CdsFunctions.App.Requests;
using CdsFunctions.Storage.Keys;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace CdsFunctions.App.WebConsole;

/// <summary>Reads a posted form, if it came from one of the console's own pages.</summary>
public static class Forms
{
    /// <summary>The field that names what is to be done.</summary>
    public const string Action = "do";

    public const string AntiforgeryField = "seal";

    /// <summary>Differs each time that a form is shown, so that a double click sends one instruction.</summary>
    public const string Once = "once";

    /// <summary>Is there once the question has been answered.</summary>
    public const string Agreed = "agreed";

    // Just under what Azure lets through in one request.
    private const long UploadBytes = 200 << 20;
    private const long StrangersBytes = 16 << 10;

    /// <summary>Another site can make the browser send the cookie, but cannot read it to work this out.</summary>
    public static string AntiforgeryTokenOf(PageRequestContext pageContext) =>
        SignIns.Keyed(pageContext.TokenForForms(), AntiforgeryField);

    internal static async Task<IFormCollection> ReadAsync(PageRequestContext pageContext)
    {
        var request = pageContext.Request;
        if (request.HasFormContentType && request.Headers["Sec-Fetch-Site"] is [] or ["same-origin" or "none"])
        {
            request.Body = FileRequests.BodyOf(request, pageContext.IsSignedIn ? UploadBytes : StrangersBytes);
            var form = await ParseAsync(request, pageContext.Aborted);
            if (
                CryptographicOperations.FixedTimeEquals(
                    KeyStore.Hash($"{form[AntiforgeryField]}"),
                    KeyStore.Hash(AntiforgeryTokenOf(pageContext))
                )
            )
            {
                return form;
            }
        }

        throw pageContext.Refusal(
            StatusCodes.Status403Forbidden,
            "This form is out of date, or came from another site, so nothing was done. Open the page again.",
            "Ce formulaire est périmé ou provient d'un autre site; rien n'a été fait. Ouvrez de nouveau la page."
        );
    }

    private static async Task<IFormCollection> ParseAsync(HttpRequest request, CancellationToken cancellation)
    {
        try
        {
            var options = new FormOptions { MultipartBodyLengthLimit = UploadBytes, ValueLengthLimit = 4096 };
            return await new FormFeature(request, options).ReadFormAsync(cancellation);
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException)
        {
            throw new BadHttpRequestException("The form cannot be read.", failure);
        }
    }
}
