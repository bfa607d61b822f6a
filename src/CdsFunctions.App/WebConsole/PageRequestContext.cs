using CdsFunctions.App.Requests;
using CdsFunctions.App.WebConsole.Languages;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Storage.Keys;
using Microsoft.AspNetCore.Http;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.WebConsole;

/// <summary>What must be agreed to before an action that cannot be undone.</summary>
public sealed record ConfirmationPrompt(string Title, string Detail, string Button);

/// <summary>One request for a page: who made it, what it carries, and what is to come of it.</summary>
public sealed class PageRequestContext
{
    /// <summary>With this, the operator sees the console as another party does, and acts for it.</summary>
    public static readonly Parameter<PartyId> As = new("as", Fields.Party, "");

    /// <summary>Says what the action that led here did.</summary>
    public const string Done = "done";

    private const string Lang = "lang";

    private ReportSource? books;

    public PageRequestContext(HttpRequest request, string page, DurableTaskClient client)
    {
        (Request, Page, Client, Query) = (request, page, client, Parameters.In(request.Query));
        if (Language.Find(request.Query[Lang]) is { } chosen)
        {
            Cookies.Set(request, Cookies.Language, chosen.Code, TimeSpan.FromDays(365));
        }

        Language = Language.Find(request.Query[Lang])
            ?? Language.Find(Cookies.Get(request, Cookies.Language))
            ?? Language.Preferred(request);
        Token = Cookies.Get(request, Cookies.Session) is { } token && Sessions.IsToken(token) ? token : null;
    }

    public HttpRequest Request { get; }

    public string Page { get; }

    public DurableTaskClient Client { get; }

    public Language Language { get; }

    /// <summary>The session's cookie, which may have expired or never have been signed in.</summary>
    public string? Token { get; private set; }

    public Parameters Query { get; }

    /// <summary>Null unless a form was posted.</summary>
    public IFormCollection? Form { get; set; }

    public bool IsSignedIn => books is not null;

    /// <summary>Who signed in.</summary>
    public PartyId Caller { get; private set; }

    /// <summary>Whose business is shown: the caller's, or that of the party that the operator is looking at.</summary>
    public PartyId Party { get; private set; }

    public Roles Roles { get; private set; }

    public ReportSource Books => books ?? throw new InvalidOperationException("No one has signed in.");

    public Moment Now { get; private set; }

    public bool IsSandbox { get; private set; }

    public CancellationToken Aborted => Request.HttpContext.RequestAborted;

    /// <summary>Shown at the top of the page, which keeps what was typed.</summary>
    public ProblemException? Problem { get; set; }

    public ConfirmationPrompt? Confirmation { get; set; }

    /// <summary>A redirect or a download, in place of the page.</summary>
    public IResult? Result { get; set; }

    public void Enter(PartyId caller, ReportSource current, Moment now, bool isSandbox)
    {
        (Caller, Party, books, Now, IsSandbox) = (caller, caller, current, now, isSandbox);
        Roles = RolesOf(caller);
        var party = Query.Optional(As) ?? caller;
        Party = caller.ActsFor(party) ? party : throw ProblemException.Forbidden($"{caller} cannot act for {party}.");
        Roles = RolesOf(Party);
    }

    public Roles RolesOf(PartyId party) => Books.Securities.RolesOf(party) | Books.Derivatives.RolesOf(party);

    /// <summary>A visitor who has not signed in gets a token that opens nothing, so that the form to sign in has one.</summary>
    public string TokenForForms() => Token ?? Keep(Sessions.NewToken(DateTimeOffset.UnixEpoch));

    public string Keep(string token)
    {
        Cookies.Set(Request, Cookies.Session, token);
        return Token = token;
    }

    /// <summary>What was typed in a field, in the form or else in the query.</summary>
    public string? Typed(string name) =>
        (Form?[name] is [var posted, ..] ? posted : null) ?? Request.Query[name].FirstOrDefault();

    /// <summary>The address of a page. Values that are null or empty are left out.</summary>
    public string Link(string page, params (string Name, object? Value)[] values)
    {
        var query = values
            .Prepend((Name: As.Name, Value: Party == Caller ? null : Party))
            .GroupBy(pair => pair.Name, (name, same) => (Name: name, same.Last().Value))
            .Select(pair =>
                KeyValuePair.Create(
                    pair.Name,
                    pair.Value is DateOnly date ? date.Iso() : (string?)FormattableString.Invariant($"{pair.Value}")
                )
            )
            .Where(pair => pair.Value is not "");
        return $"{Request.PathBase}/{ConsoleRoutes.Root}{Uri.EscapeDataString(page)}{QueryString.Create(query)}";
    }

    /// <summary>This page's address, with some values changed.</summary>
    public string Here(params (string Name, object? Value)[] changes) =>
        Link(
            Page,
            [
                .. Request
                    .Query.Where(pair => pair.Key is not (Done or Lang))
                    .Select(pair => (pair.Key, (object?)pair.Value[0])),
                .. changes,
            ]
        );

    public string InOtherLanguage() => Here((Done, Request.Query[Done]), (Lang, Language.Other.Code));

    public void GoTo(string address) => Result = Results.LocalRedirect(address);

    public IResult SignInFirst() => Results.LocalRedirect(Link("sign-in", ("next", Page == "home" ? null : Here())));

    /// <summary>A problem that is the console's own, and so is already in the visitor's language.</summary>
    public ProblemException Refusal(int status, string english, string french) =>
        new(status, "", Language.Pick(english, french), "");
}
