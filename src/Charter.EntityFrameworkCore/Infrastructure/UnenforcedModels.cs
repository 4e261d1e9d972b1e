using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Charter.EntityFrameworkCore.Mapping;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Infrastructure;

/// <summary>
/// Stops a context that has a finished model with guards, such as a compiled one, and no <c>UseCharter</c>. None of
/// Charter's services is in such a context, so this listens to EF Core's diagnostic events.
/// </summary>
internal sealed class UnenforcedModels : IObserver<DiagnosticListener>, IObserver<KeyValuePair<string, object?>>
{
    private static readonly ConditionalWeakTable<IModel, StrongBox<bool>> HasGuards = [];

    [ModuleInitializer]
    [SuppressMessage(
        "Usage",
        "CA2255",
        Justification = "The mistake to be found is that the app calls no set-up method."
    )]
    internal static void Listen() => DiagnosticListener.AllListeners.Subscribe(new UnenforcedModels());

    public void OnNext(DiagnosticListener value)
    {
        if (value.Name == DbLoggerCategory.Name)
        {
            value.Subscribe(this, IsQueryOrSave);
        }
    }

    public void OnNext(KeyValuePair<string, object?> value)
    {
        // The migration tools make contexts through factories of their own.
        if (
            IsQueryOrSave(value.Key)
            && !EF.IsDesignTime
            && value.Value is DbContextEventData { Context: { } context }
            && IsUnenforced(context)
        )
        {
            throw GuardAnnotations.Unenforced();
        }
    }

    public void OnCompleted() { }

    public void OnError(Exception error) { }

    private static bool IsQueryOrSave(string name) =>
        name == CoreEventId.QueryCompilationStarting.Name || name == CoreEventId.SaveChangesStarting.Name;

    private static bool IsUnenforced(DbContext context) =>
        context.GetInfrastructure().GetService<ContextBinding>() is null
        && HasGuards.GetValue(context.Model, static model => new(GuardAnnotations.AreIn(model))).Value;
}
