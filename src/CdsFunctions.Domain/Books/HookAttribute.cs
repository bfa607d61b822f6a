namespace CdsFunctions.Domain.Books;

/// <summary>
/// Marks a method of a book through which a feature calls the features in later layers. A feature may not call a later
/// layer directly. To plug in a new feature, add a call to the body of the marked method.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class HookAttribute : Attribute;
