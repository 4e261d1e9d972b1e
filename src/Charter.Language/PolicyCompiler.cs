using Charter.Language.Binding;
using Charter.Language.Diagnostics;
using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Language;

/// <summary>
/// The way from policy text to a <see cref="PolicyModel"/>, the same at run time, at build time and in the tool.
/// </summary>
internal static class PolicyCompiler
{
    /// <summary>
    /// Parses and binds a policy. The model is only to be used when <paramref name="diagnostics"/> has no errors.
    /// </summary>
    /// <param name="sources">The files.</param>
    /// <param name="types">The app's types, or null to check only what can be known without them.</param>
    /// <param name="diagnostics">Gets every error and warning.</param>
    /// <param name="fromCode">
    /// What the app declared in C#. Null when that cannot be seen; a relation may then lack its body.
    /// </param>
    public static PolicyModel Compile(
        IReadOnlyList<SourceFile> sources,
        ITypeSystem? types,
        DiagnosticBag diagnostics,
        PolicySyntax? fromCode = null
    )
    {
        var syntax = new PolicySyntax();
        foreach (var source in sources)
        {
            Parser.Parse(source, syntax, diagnostics);
        }

        syntax.Include(fromCode ?? new PolicySyntax());

        var budget = new BindingBudget();
        budget.Spend(
            syntax
                .Rules.Select(rule => rule.On)
                .Concat(syntax.Relations.Select(relation => relation.On))
                .Sum(on => (long)(on?.Count ?? 0))
        );
        var lookup = new TypeLookup(types, syntax.Usings, budget);
        var resources = new ResourceBinder(syntax, lookup, diagnostics);
        var roles = HierarchyBinder.BindRoles(syntax, diagnostics);
        var context = new BindingContext(
            lookup,
            UserType(syntax, types, lookup, diagnostics),
            HierarchyBinder.BindPrivileges(syntax, resources, budget, diagnostics),
            TypedNames.BindInputs(syntax, lookup, diagnostics),
            budget
        );
        var relations = new RelationBinder(context, diagnostics);
        relations.Declare(syntax, resources, bodiesSupplied: fromCode is not null);
        var rules = new RuleBinder(context, roles, resources, relations, diagnostics).Bind(syntax.Rules);
        relations.BindBodies([.. resources.All.Where(resource => resource is not ContextType)]);

        var model = new PolicyModel
        {
            Types = types,
            Edition = EditionBinder.Bind(syntax, diagnostics),
            UserType = context.UserType,
            Sources = sources,
            Roles = roles,
            Privileges = context.Privileges,
            Resources = resources.All,
            ResourcesByKey = resources.ByKey,
            Inputs = [.. context.Inputs.Values],
            Relations = relations.Table,
            Rules = new RuleIndex(rules),
        };
        if (budget.Remains)
        {
            ExpansionCheck.Run(model, diagnostics);
        }
        else
        {
            ExpansionCheck.Report(
                ExpansionException.PolicyTooLarge(),
                rules.LastOrDefault()?.Location ?? Location.StartOf(sources.Count > 0 ? sources[0].Path : "policy"),
                diagnostics
            );
        }

        // A new warning would stop a build of edition 1 that treats warnings as errors. The tool, which has no types,
        // cannot see an edition that C# sets.
        if (!diagnostics.HasErrors && (model.Edition != EditionBinder.First || types is null))
        {
            VisitorCheck.Run(model, diagnostics);
        }

        return model;
    }

    private static TypeSymbol UserType(
        PolicySyntax syntax,
        ITypeSystem? types,
        TypeLookup lookup,
        DiagnosticBag diagnostics
    )
    {
        var user = types?.UserType;
        foreach (var name in syntax.UserTypes)
        {
            var named =
                user is not null && (user.Name == name.Text || user.FullName == name.Text)
                    ? user
                    : lookup.Find(name, diagnostics)
                        ?? (name.Text == "ClaimsUser" ? types?.Find(BuiltInTypes.ClaimsUser) : null);
            if (named is null)
            {
                lookup.ReportUnknown(name, diagnostics);
            }
            else if (user is not null && named != BuiltInTypes.Unknown && !user.IsA(named))
            {
                diagnostics.Error(
                    Codes.WrongUserType,
                    name.Location,
                    $"The policy's user is {user}, not {named}.",
                    $"Write 'user {user}', or remove the line."
                );
            }

            user ??= named;
        }

        return user ?? BuiltInTypes.Unknown;
    }
}
