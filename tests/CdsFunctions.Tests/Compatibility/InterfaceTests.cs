using System.CommandLine;
using CdsFunctions.App.Api;
using CdsFunctions.App.Requests;
using CdsFunctions.Cli;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Iso20022;
using CdsFunctions.Formats.Reports;

namespace CdsFunctions.Tests.Compatibility;

/// <summary>A program that was written against a release must keep working, so what a release offers may only grow.</summary>
public sealed class InterfaceTests
{
    private const string Required = "required";

    internal static readonly Snapshot Present = new([.. Commands(), .. Routes(), .. Files(), .. Reports()]);

    [Theory]
    [MemberData(nameof(ReleasedFiles.Formats), MemberType = typeof(ReleasedFiles))]
    public void Every_released_command_route_file_kind_and_report_is_as_it_was(int format) =>
        Problems.AssertNone(NameLists.Breaks(InterfaceOf(format), Present));

    [Theory]
    [MemberData(nameof(ReleasedFiles.Formats), MemberType = typeof(ReleasedFiles))]
    public void Nothing_new_is_required_of_a_released_caller(int format) =>
        Assert.Empty(
            from section in InterfaceOf(format).Sections.Values
            from added in Present.Sections.GetValueOrDefault(section.Name, section).Entries.Except(section.Entries)
            where added.Value == Required
            select $"{section.Name}: {added.Name}"
        );

    private static Snapshot InterfaceOf(int format) => ReleasedFiles.ReadSnapshot(format, ReleasedFiles.Interface);

    private static Entry Input(string name, bool isRequired) => new(name, isRequired ? Required : "");

    private static IEnumerable<Section> Commands()
    {
        yield return NameLists.SetOf(
            "exit codes",
            Enum.GetValues<Exit>().Select(exit => new Entry($"{exit:D}", $"{exit}"))
        );
        foreach (var (path, command) in CdsCommand.Under(Program.Declare()))
        {
            yield return new(
                $"arguments of {path}",
                NameLists.AppendOnly,
                [
                    .. command.Arguments.Select(argument =>
                        Input(argument.Name, argument.Arity.MinimumNumberOfValues > 0)
                    ),
                ]
            );
            yield return NameLists.SetOf(
                $"flags of {path}",
                from Option option in command.Options
                from name in option.Aliases.Prepend(option.Name)
                select Input(name, option.Required)
            );
        }
    }

    private static IEnumerable<Section> Routes() =>
        from route in Operation.All
        let operation = route.Operation
        select NameLists.SetOf(
            $"route {route.Trigger.Methods![0]} {route.Trigger.Route}",
            [
                new("access", $"{operation.Access}"),
                .. Inputs("query", operation.Query),
                .. Inputs("header", operation.Headers),
                .. Inputs("body", operation.Body),
            ]
        );

    private static IEnumerable<Entry> Inputs(string place, IEnumerable<Parameter> parameters) =>
        parameters.SelectMany(parameter =>
            parameter
                .Choices.Select(choice => new Entry($"{place} {parameter.Name} takes {choice}"))
                .Prepend(Input($"{place} {parameter.Name}", parameter.IsRequired))
        );

    private static IEnumerable<Section> Files() =>
        [
            new("file kinds", NameLists.Ordered, [.. FileKinds.All.Select(kind => new Entry(kind.Name))]),
            .. FileKinds.All.Select(kind => new Section(
                $"file kind {kind.Name}",
                NameLists.AppendOnly,
                [.. kind.Columns.Select(column => Input(column.Name, column.IsRequired))]
            )),
            NameLists.SetOf(
                "refusal codes",
                typeof(Refused).GetFields().Select(field => new Entry(((RefusalCode)field.GetValue(null)!).Name))
            ),
        ];

    private static IEnumerable<Section> Reports() =>
        [
            new(
                "reports",
                NameLists.Ordered,
                [.. ReportCatalogue.All.Select(report => new Entry(report.Code, $"{report.Readers}"))]
            ),
            .. ReportCatalogue.All.Select(report => new Section(
                $"report {report.Code}",
                NameLists.AppendOnly,
                [.. report.Columns.Select(column => new Entry(column))]
            )),
            NameLists.SetOf("ISO 20022 messages", MessageType.All.Select(type => new Entry(type.Definition))),
        ];
}
