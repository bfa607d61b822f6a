using System.Text.RegularExpressions;
using Mono.Cecil;

namespace CdsFunctions.Tests.Design;

/// <summary>Each feature uses only the features before it in <see cref="Layers"/>, so the features form no cycle.</summary>
public sealed partial class LayerTests
{
    private const string Domain = "CdsFunctions.Domain";

    private static readonly ModuleDefinition Module = ModuleDefinition.ReadModule(typeof(IBook).Assembly.Location);

    private static IEnumerable<TypeDefinition> Types => Module.Types.Where(IsInDomain);

    [Fact]
    public void Every_type_of_the_domain_is_in_a_listed_layer() =>
        Assert.Equal(Layers.All.Order(), Types.Select(LayerOf).Distinct().Order());

    [Fact]
    public void No_feature_uses_a_later_feature_or_the_other_books() =>
        Problems.AssertNone(
            from type in Types
            where LayerOf(type) != Layers.Books
            from used in UsesOf(type).Where(IsInDomain).DistinctBy(used => used.FullName)
            where !Layers.MayUse(LayerOf(type), LayerOf(used)) && !MayTake(LayerOf(type), used.Name)
            select $"{type.Name} in {LayerOf(type)} uses {used.Name} in {LayerOf(used)}."
        );

    [Fact]
    public void The_hooks_are_those_that_the_page_on_layers_lists()
    {
        var listed = File.ReadLines(Path.Combine(Repository, "docs", "internals", "layers.md"))
            .Where(line =>
                line.StartsWith("| `", StringComparison.Ordinal) && line.Contains("Book.", StringComparison.Ordinal)
            )
            .Select(line => line.Split('`')[1]);
        var hooks = Types.SelectMany(TypeUses.MethodsOf).Where(IsHook);

        Assert.Equal(listed.Order(), hooks.Select(hook => $"{hook.DeclaringType.Name}.{hook.Name}").Order());
    }

    /// <summary>The methods of the interface run every feature, so a feature may only read its properties.</summary>
    [Fact]
    public void No_feature_calls_a_method_of_a_book_through_the_interface() =>
        Problems.AssertNone(
            from type in Types
            where LayerOf(type) != Layers.Books
            from call in TypeUses.MethodsOf(type).SelectMany(TypeUses.CallsIn)
            where call.DeclaringType.Name == nameof(IBook) && !call.Resolve().IsGetter
            select $"{type.Name} calls {call.Name}."
        );

    /// <summary>A constant or an enum's value leaves no trace in compiled code, but its namespace must still be named.</summary>
    [Fact]
    public void No_source_file_names_the_namespace_of_a_later_feature() =>
        Problems.AssertNone(
            from file in SourceFiles(Domain)
            let spaces = DomainNamespace().Matches(File.ReadAllText(file))
            let own = Layers.Of($"{Domain}.{FolderOf(Domain, file).Replace('/', '.')}")
            from space in spaces
            where !Layers.MayUse(own, Layers.Of(space.Value))
            select $"{Path.GetFileName(file)}: {space.Value}"
        );

    [Theory]
    [InlineData("src", "CdsFunctions.Formats")]
    [InlineData("tests", "CdsFunctions.Tests")]
    public void Formats_and_the_tests_use_the_domains_feature_folders(string root, string project) =>
        Problems.AssertNone(
            from file in SourceFiles(project, root)
            let folders = FolderOf(project, file, root).Split('/')
            where
                folders is [var book, var feature, ..]
                && Layers.Features.GetValueOrDefault(book)?.Contains(feature) == false
            select file
        );

    [Theory]
    [InlineData("Securities/Events", "Securities/Netting", true)]
    [InlineData("Securities/Netting", "Securities/Events", false)]
    [InlineData("Derivatives/Admin", "Securities/Reference", false)]
    [InlineData("Securities/Reference", "Shared", true)]
    [InlineData("Shared", "Securities/Reference", false)]
    [InlineData("Core", "Shared", false)]
    [InlineData("Securities/Admin", "Books", false)]
    [InlineData("Books", "Derivatives/Admin", true)]
    public void The_order_allows_uses_in_one_direction_only(string user, string used, bool isAllowed) =>
        Assert.Equal(isAllowed, Layers.MayUse(user, used));

    /// <summary>A rule may take its own book, and may implement a union that the books list.</summary>
    private static bool MayTake(string layer, string type) =>
        (layer.Split('/')[0], type)
            is
                (not Layers.Core, nameof(IBook))
                or
                ("Securities", nameof(SecuritiesBook))
                or
                ("Derivatives", nameof(DerivativesBook) or nameof(IProposal));

    private static IEnumerable<TypeReference> UsesOf(TypeDefinition type)
    {
        HashSet<MethodDefinition> seen = [];
        return TypeUses.InDeclaration(type).Concat(TypeUses.MethodsOf(type).SelectMany(UsesIn));

        // A method of a book counts as part of its caller, so that it cannot hide a use. A hook is the exception.
        IEnumerable<TypeReference> UsesIn(MethodDefinition method) =>
            seen.Add(method) ? TypeUses.In(method).Concat(BookMethodsCalledBy(method).SelectMany(UsesIn)) : [];
    }

    /// <summary>
    /// Copying a book with <c>with</c> touches every part, and so says nothing about what the caller uses. The body of
    /// an iterator is in a nested type, which is found through the constructor that the iterator calls.
    /// </summary>
    private static IEnumerable<MethodDefinition> BookMethodsCalledBy(MethodDefinition method) =>
        from call in TypeUses.CallsIn(method)
        let owner = call.DeclaringType.GetElementType()
        where (owner.DeclaringType ?? owner).Namespace == $"{Domain}.{Layers.Books}"
        let called = call.Resolve()
        where called.Name != "<Clone>$" && !IsHook(called)
        from body in owner.IsNested && called.IsConstructor ? called.DeclaringType.Methods.AsEnumerable() : [called]
        select body;

    private static bool IsHook(MethodDefinition method) =>
        method.CustomAttributes.Any(attribute => attribute.AttributeType.Name == nameof(HookAttribute));

    private static bool IsInDomain(TypeReference type) => type.Namespace.StartsWith(Domain, StringComparison.Ordinal);

    private static string LayerOf(TypeReference type) => Layers.Of(type.Namespace);

    private static IEnumerable<string> SourceFiles(string project, string root = "src") =>
        Directory
            .EnumerateFiles(Path.Combine(Repository, root, project), "*.cs", SearchOption.AllDirectories)
            .Where(file => FolderOf(project, file, root).Split('/')[0] is not ("obj" or "bin"));

    private static string FolderOf(string project, string file, string root = "src") =>
        Path.GetRelativePath(Path.Combine(Repository, root, project), Path.GetDirectoryName(file)!).Replace('\\', '/');

    [GeneratedRegex(@"CdsFunctions\.Domain(\.\w+)+")]
    private static partial Regex DomainNamespace();
}
