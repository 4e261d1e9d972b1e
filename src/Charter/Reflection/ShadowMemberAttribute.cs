namespace Charter;

/// <summary>
/// Lets rules and member lists name an EF Core shadow property of this class. Only an <see cref="Access"/> that asks
/// the database can read it.
/// </summary>
/// <param name="name">The property's name in the model.</param>
/// <param name="type">Its type in the model.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface, AllowMultiple = true, Inherited = false)]
public sealed class ShadowMemberAttribute(string name, Type type) : Attribute
{
    internal string Name => name;

    internal Type Type => type;
}
