using Mono.Cecil;

namespace CdsFunctions.Tests.Design;

/// <summary>Reads from compiled code which types and methods a type or a method uses.</summary>
internal static class TypeUses
{
    /// <summary>The methods of a type and of the types nested in it, where the compiler puts lambdas and iterators.</summary>
    public static IEnumerable<MethodDefinition> MethodsOf(TypeDefinition type) =>
        type.Methods.Concat(type.NestedTypes.SelectMany(MethodsOf));

    /// <summary>The types in a type's declaration: its base, its interfaces, its fields and its attributes' arguments.</summary>
    public static IEnumerable<TypeReference> InDeclaration(TypeDefinition type) =>
        type
            .Fields.Select(field => field.FieldType)
            .Concat(type.Interfaces.Select(implemented => implemented.InterfaceType))
            .Concat(
                type.CustomAttributes.SelectMany(attribute => attribute.ConstructorArguments)
                    .Select(argument => argument.Value)
                    .OfType<TypeReference>()
            )
            .Append(type.BaseType)
            .SelectMany(Parts)
            .Concat(type.NestedTypes.SelectMany(InDeclaration));

    /// <summary>The types in a method's signature and body, and in the signature of each member that the body uses.</summary>
    public static IEnumerable<TypeReference> In(MethodDefinition method) =>
        Operands(method)
            .Append(method)
            .SelectMany<object, TypeReference>(operand =>
                operand switch
                {
                    TypeReference type => [type],
                    FieldReference field => [field.DeclaringType, field.FieldType],
                    MethodReference called =>
                    [
                        called.DeclaringType,
                        called.ReturnType,
                        .. called.Parameters.Select(parameter => parameter.ParameterType),
                        .. (called as GenericInstanceMethod)?.GenericArguments ?? [],
                    ],
                    _ => [],
                }
            )
            .SelectMany(Parts);

    public static IEnumerable<MethodReference> CallsIn(MethodDefinition method) =>
        Operands(method).OfType<MethodReference>();

    private static IEnumerable<object> Operands(MethodDefinition method) =>
        method.Body?.Instructions.Select(instruction => instruction.Operand) ?? [];

    /// <summary>The outermost types in a reference: <c>Table&lt;A, B.C[]&gt;</c> gives Table, A and B.</summary>
    private static IEnumerable<TypeReference> Parts(TypeReference? type) =>
        type switch
        {
            null or GenericParameter => [],
            GenericInstanceType generic => generic.GenericArguments.Append(generic.ElementType).SelectMany(Parts),
            TypeSpecification wrapper => Parts(wrapper.ElementType),
            { IsNested: true } => Parts(type.DeclaringType),
            _ => [type],
        };
}
