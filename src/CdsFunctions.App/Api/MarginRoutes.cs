using System.Net.Mime;
using CdsFunctions.App.Applying;
using CdsFunctions.App.Cycle;
using CdsFunctions.Domain.Derivatives;
using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Kinds;
using CdsFunctions.Formats.Reports;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace CdsFunctions.App.Api;

/// <summary>Why is the margin what it is, and what would it be? None of these changes anything.</summary>
public sealed class MarginRoutes(Gate gate, Appliers appliers, HouseClock clock)
{
    private const string Now = "now";
    private const int AccountsOnPage = 100;
    private const int DraftBytes = 128 << 20;

    private static readonly FileKind[] Supposable =
    [
        DerivativesKinds.SupposedTrades,
        FileKinds.Find(DerivativesKinds.Gcm)!,
        FileKinds.Find("position-changes")!,
    ];

    [Function("get-margin")]
    public Task<IResult> ExplainAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Gate.Root + "margin/{date}")] HttpRequest request,
        string date
    ) =>
        gate.ForPartyAsync(request, async caller =>
        {
            var query = Parameters.InQuery(request);
            var book = await BookAsync();
            var (member, account, name) = (
                MemberIn(query, caller, book),
                query.Text("account")?.ToUpperInvariant(),
                query.Text("risk_account")
            );
            var paging = new Paging(request, query, AccountsOnPage);
            query.RefuseOthers();
            var margining =
                date == Now
                    ? Margining.Projected(book, book.BusinessDate(await clock.NowAsync()))
                    : AsCalculated(book, Parameters.Read("date", date, Fields.Date));
            var rows = margining
                .Of(
                    member,
                    risk => (account ?? risk.Account.Name) == risk.Account.Name && (name ?? risk.Name) == risk.Name
                )
                .SelectMany(margin => margin.Requirements(), (margin, total) => (margin, total));
            return paging.PageByCount(
                rows,
                (json, row) => MarginExplanation.WriteAsync(json, row.margin, row.total)
            );
        });

    [Function("post-what-if")]
    public Task<IResult> WhatIfAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = Gate.Root + "what-if/{kind}")] HttpRequest request,
        string kind
    ) =>
        gate.ForPartyAsync(request, async caller =>
        {
            var query = Parameters.InQuery(request);
            var book = await BookAsync();
            var member = MemberIn(query, caller, book);
            query.RefuseOthers();
            var known =
                Array.Find(Supposable, one => one.Name.Equals(kind, StringComparison.OrdinalIgnoreCase))
                ?? throw ProblemException.NotFound(
                    "That kind of file cannot be supposed.",
                    $"Use one of: {string.Join(", ", Supposable.Select(one => one.Name))}."
                );

            var draft = new Envelope(member, "what-if", long.MaxValue, await clock.NowAsync());
            var (supposed, outcome) = known.Judge(
                book,
                draft,
                await known.ReadAsync(Gate.BodyOf(request, DraftBytes))
            );
            if (outcome.ErrorCount > 0)
            {
                return ProblemException.BadFile(outcome);
            }

            var (after, today) = (
                WhatIf.AsConfirmed(book, (DerivativesBook)supposed, book.StampOf(draft)),
                book.BusinessDate(draft.At)
            );
            var changes = MarginReports.Changes.Show([.. WhatIf.Compare(book, after, member, today)]) with
            {
                Subtotals = [new("pool currency", "margin_before margin_after change")],
            };
            return Paging.Whole(
                changes,
                beside: ("mismatches", GcmReports.Forecast.Show([.. WhatIf.MismatchesIn(after, member, today)]))
            );
        });

    [Function("get-span")]
    public Task<IResult> GetSpanAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Gate.Root + "span/{date}")] HttpRequest request,
        string date
    ) =>
        gate.ForPartyAsync(request, async _ =>
        {
            var day = Parameters.Read("date", date, Fields.Date);
            Parameters.InQuery(request).RefuseOthers();
            var file = SpanFile.Of(await BookAsync(), day) ?? throw NotCalculated(day);
            return Results.Stream(file.WriteAsync, MediaTypeNames.Application.Xml, $"{day.Iso()}-{SpanFile.Name}");
        });

    private static PartyId MemberIn(Parameters query, PartyId caller, DerivativesBook book)
    {
        var member = caller.IsHouse
            ? query.Required("member", Fields.Party)
            : query.Optional("member", Fields.Party) ?? caller;
        return !caller.ActsFor(member)
                ? throw ProblemException.Forbidden($"{caller} cannot see the margin of {member}.")
            : book.Listing.Unknown(member) is { } unknown ? throw ProblemException.BadRequest(unknown)
            : member;
    }

    private static Margining AsCalculated(DerivativesBook book, DateOnly date) =>
        book.Snapshots.Contains(date) ? Margining.AsCalculated(book.AtClose(date), date) : throw NotCalculated(date);

    private static ProblemException NotCalculated(DateOnly date) =>
        ProblemException.NotFound(
            $"No series was margined on {date.Iso()}.",
            $"Give a business day whose calculation has run. For today's margin so far, ask for margin/{Now}."
        );

    private async Task<DerivativesBook> BookAsync() =>
        (DerivativesBook)(await appliers.RootAsync(BookName.Derivatives)).Book;
}
