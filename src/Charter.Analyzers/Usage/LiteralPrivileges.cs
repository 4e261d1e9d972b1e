using System.Collections.Concurrent;
using Charter.Analyzers.Policies;
using Charter.Analyzers.Symbols;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Charter.Analyzers.Usage;

/// <summary>Notes the constant privileges that a project's checks and guards ask for.</summary>
internal sealed class LiteralPrivileges
{
    private readonly ConcurrentQueue<(string Name, Location Location)> _asked = [];

    public void Note(IOperation operation)
    {
        var value = operation switch
        {
            IArgumentOperation { ArgumentKind: not ArgumentKind.DefaultValue, Parameter: { } parameter } argument
                when TakesPrivilege(parameter) => argument.Value,
            ISimpleAssignmentOperation { Target: IPropertyReferenceOperation target } assignment
                when TakesPrivilege(target.Property) => assignment.Value,
            _ => null,
        };
        foreach (var item in value?.Items() ?? [])
        {
            if (item.ConstantText() is { } name)
            {
                _asked.Enqueue((name, item.Syntax.GetLocation()));
            }
        }
    }

    /// <summary>
    /// The compiler passes analyzers no operations for an attribute of a lambda or a local function, where minimal APIs
    /// have theirs.
    /// </summary>
    public void NoteOnLambda(AttributeSyntax attribute, SemanticModel model)
    {
        if (attribute.Parent?.Parent is LambdaExpressionSyntax or LocalFunctionStatementSyntax)
        {
            foreach (var operation in model.GetOperation(attribute)?.Descendants() ?? [])
            {
                Note(operation);
            }
        }
    }

    /// <summary>
    /// A warning for each that is not among a policy's privileges; none when those are not all known.
    /// </summary>
    public IEnumerable<Diagnostic> NotAmong(IReadOnlyDictionary<string, string>? privileges) =>
        _asked
            .Distinct()
            .Where(asked => privileges?.ContainsKey(Names.Key(asked.Name)) == false)
            .Select(asked => Warn(asked.Name, asked.Location, privileges!.Values));

    private static Diagnostic Warn(string name, Location location, IEnumerable<string> known)
    {
        var remedy = Spelling.Nearest(name, known) is { } nearest
            ? $"Did you mean {Names.QuoteString(nearest)}?"
            : $"Allow it in a rule, or declare it: 'privilege {Names.Quote(name)}'.";
        var message = $"The policy never mentions the privilege {Names.QuoteString(name)}. {remedy}";
        return Diagnostic.Create(Descriptors.UnmentionedPrivilege, location, message);
    }

    // Charter's API always calls it so. A builder defines privileges, and does not ask for them.
    private static bool TakesPrivilege(ISymbol symbol) =>
        symbol.Name is "privilege" or "privileges" or "Privilege" or "ParentPrivilege"
        && symbol.IsCharters()
        && !BuilderCalls.IsBuilder(symbol.ContainingType);
}
