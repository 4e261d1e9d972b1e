namespace Charter.Language.Types;

/// <summary>The app's types. Which of them a name means is decided by the binder, not here.</summary>
internal interface ITypeSystem
{
    /// <summary>The user's type when the host knows it; else the policy's <c>user</c> line names it.</summary>
    TypeSymbol? UserType { get; }

    /// <summary>The types that the app named one by one. They win over all others.</summary>
    IEnumerable<TypeSymbol> Registered { get; }

    /// <summary>The simple names of the app's own types, for suggestions.</summary>
    IEnumerable<string> TypeNames { get; }

    /// <summary>The app's own types with this simple name, which need no <c>using</c>.</summary>
    IEnumerable<TypeSymbol> Named(string name);

    /// <summary>The type with this full name, in the app or in anything that it references.</summary>
    TypeSymbol? Find(string fullName);

    /// <summary>The classes that derive from or implement <paramref name="type"/>.</summary>
    IEnumerable<TypeSymbol> SubtypesOf(TypeSymbol type);
}
