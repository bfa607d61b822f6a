using CdsFunctions.App.Applying;
using CdsFunctions.App.Cycle;
using CdsFunctions.Domain.Risk.Waterfall;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace CdsFunctions.App.Api;

public sealed class DrillRoutes(Gate gate, Appliers appliers, HouseClock clock)
{
    private const int MostDefaulters = 2;

    /// <summary>The whole waterfall, were these parties to default now. It changes nothing.</summary>
    [Function("get-drill")]
    public Task<IResult> DrillAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Gate.Root + "drill")] HttpRequest request
    ) => gate.ForOperatorAsync(
            request,
            async () =>
            {
                var query = Parameters.InQuery(request);
                var (participants, members, asked) = (
                    query.Text("participants"),
                    query.Text("members"),
                    query.Text("scenario")
                );
                query.RefuseOthers();
                if (participants is null == members is null)
                {
                    throw ProblemException.BadRequest(
                        Refused.MissingValue.At(
                            "members",
                            "A drill is of participants or of members.",
                            "Give one of the two, such as members=M1,M2."
                        )
                    );
                }

                var (books, now) = (
                    await appliers.BooksAsync(),
                    new Envelope(PartyId.House, "drill", long.MaxValue, await clock.NowAsync())
                );
                var known = books.Derivatives.Stress.Names();
                var scenario = asked is null
                    ? ""
                    : known.Find(name => name == asked)
                        ?? known.Find(name => name.Equals(asked, StringComparison.OrdinalIgnoreCase))
                        ?? throw ProblemException.BadRequest(
                            Refused.BadValue.At(
                                "scenario",
                                "There is no such scenario.",
                                known is []
                                    ? "Send stress-scenarios first."
                                    : $"Use one of: {string.Join(", ", known)}."
                            )
                        );
                return Paging.Whole(
                    DefaultReports.Statement(
                        members is null
                            ? Run(
                                ParticipantDefault.Procedure,
                                books.Securities,
                                books.Securities.StampOf(now),
                                "participants",
                                participants!
                            )
                            : Run(
                                MemberDefault.Procedure,
                                books.Derivatives,
                                books.Derivatives.StampOf(now),
                                "members",
                                members
                            )
                    )
                );

                List<DefaultCase> Run<TBook>(
                    DefaultProcedure<TBook> procedure,
                    TBook book,
                    Stamp stamp,
                    string name,
                    string list
                )
                    where TBook : class, IBook
                {
                    var parties = list.Split(',')
                        .Select(code => Parameters.Read(name, code, Fields.Party))
                        .Distinct()
                        .ToList();
                    var refusal =
                        parties.Count > MostDefaulters
                            ? Refused.BadValue.Because("There are too many.", "Name one or two.")
                            : parties
                                .Select(party => procedure.CannotDefault(book, party))
                                .FirstOrDefault(fault => fault is not null);
                    return refusal is null
                        ? [.. procedure.Drill(book, parties, scenario, stamp)]
                        : throw ProblemException.BadRequest(refusal with { Column = name });
                }
            }
        );
}
