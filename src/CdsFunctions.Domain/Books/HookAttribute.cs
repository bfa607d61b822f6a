namespace CdsFunctions.Domain.Books;

/// <summary>
/// Marks a method of a book through which a feature reaches the features that come after it in the order of layers.
/// A feature may not call those directly. A new feature plugs in by adding a call to the hook's body.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class HookAttribute : Attribute;
