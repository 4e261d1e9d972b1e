using System.Linq.Expressions;

namespace Charter.Hosting;

/// <summary>
/// Finds the app's databases. A package has one, which the host makes by name so that neither references the other.
/// </summary>
internal interface IStoreDiscovery
{
    /// <param name="serviceTypes">What the app has registered.</param>
    /// <param name="services">The app's root services.</param>
    /// <param name="skipped">
    /// Hears of each database that could not be examined and shows no sign of using Charter, with what to throw if it
    /// does after all.
    /// </param>
    IReadOnlyList<IRecordStore> Find(
        IEnumerable<Type> serviceTypes,
        IServiceProvider services,
        Action<Type, Exception> skipped
    );
}

/// <summary>One database of the app. All requests share it.</summary>
internal interface IRecordStore
{
    IReadOnlySet<Type> Types { get; }

    /// <summary>Whether a scope's context cannot tell whose it is, as when it comes from a pool.</summary>
    bool KnowsNoScope { get; }

    /// <summary>Checks a policy that is about to take effect against the model. No query runs.</summary>
    /// <exception cref="PolicyException">The policy's edition refuses some of its rules on this model.</exception>
    void Verify(Policy policy, IServiceProvider services);

    /// <summary>The scope's access, as one that asks this database.</summary>
    Access AccessIn(IActingScope scope);

    /// <summary>How to find records by what a route value or parameter of this name holds.</summary>
    /// <exception cref="InvalidOperationException">No such value can name one record.</exception>
    IRecordFinder FinderOf(Type type, string? name);

    /// <summary>The members that each name one record by themselves.</summary>
    IEnumerable<UniqueMember> UniqueMembersOf(Type type);

    /// <summary>The SQL for the records that pass a filter, without the read guard. Nothing runs.</summary>
    string SqlOf<T>(IActingScope scope, Expression<Func<T, bool>> filter)
        where T : class;

    /// <summary>The privileges that the database itself requires on a type.</summary>
    IEnumerable<string> PrivilegesGuardedOn(Type type);

    /// <summary>The ways in which a record points to a parent of a type.</summary>
    IEnumerable<ParentLink> LinksOf(Type child, Type parent);
}

/// <summary>Loads records of one type by key, whether or not the user may read them.</summary>
internal interface IRecordFinder
{
    /// <summary>The member of the record that holds the key, where that is known.</summary>
    string? Member { get; }

    /// <summary>The key that a text or a bound value stands for, or null when it stands for none.</summary>
    object? KeyFrom(object value);

    ValueTask<object?> Find(IActingScope scope, object key, RecordUse use, CancellationToken cancellation);

    /// <summary>The records in the order of the keys, up to the first that is missing.</summary>
    ValueTask<object?[]> FindEach(
        IActingScope scope,
        IReadOnlyList<object> keys,
        RecordUse use,
        CancellationToken cancellation
    );
}

/// <summary>What a record is loaded for.</summary>
/// <param name="Check">The check that it will be put to, where that is known.</param>
/// <param name="Tracks">Whether a handler may change and save it.</param>
/// <param name="IsProbe">Whether it only answers the question about a link.</param>
/// <param name="Request">The host's request that names it.</param>
internal readonly record struct RecordUse(RecordCheck? Check, bool Tracks, bool IsProbe, object Request);

/// <summary>A foreign key, by its name and the way to read it from a child.</summary>
internal sealed record ParentLink(string Name, Func<IActingScope, object, object?> KeyOf);

/// <summary>A primary key, an alternate key or a unique index of one column.</summary>
internal sealed record UniqueMember(string Name, Type Type, bool IsPrimary);

/// <summary>A privilege, and the access that decides it.</summary>
internal readonly record struct RecordCheck(Access Access, string Privilege);
