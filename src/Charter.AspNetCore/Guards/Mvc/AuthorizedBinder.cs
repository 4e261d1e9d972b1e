using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.AspNetCore.Mvc.ModelBinding.Metadata;
using Microsoft.AspNetCore.Mvc.ModelBinding.Validation;

namespace Charter.Guards;

/// <summary>
/// Fills <see cref="Authorized{T}"/> parameters in MVC and Razor Pages, and keeps the request's data and validation
/// away from them.
/// </summary>
internal sealed class AuthorizedBinder : IModelBinderProvider, IBindingMetadataProvider, IValidationMetadataProvider
{
    public static AuthorizedBinder Instance { get; } = new();

    public IModelBinder? GetBinder(ModelBinderProviderContext context) =>
        AuthorizedParameters.RecordTypeOf(context.Metadata.ModelType) is { } record
            ? (IModelBinder)Activator.CreateInstance(typeof(Binder<>).MakeGenericType(record))!
            : null;

    public void CreateBindingMetadata(BindingMetadataProviderContext context)
    {
        if (AuthorizedParameters.RecordTypeOf(context.Key.ModelType) is not null)
        {
            context.BindingMetadata.BindingSource = BindingSource.Special;
        }
    }

    public void CreateValidationMetadata(ValidationMetadataProviderContext context)
    {
        if (AuthorizedParameters.RecordTypeOf(context.Key.ModelType) is not null)
        {
            context.ValidationMetadata.ValidateChildren = false;
        }
    }

    private sealed class Binder<T> : IModelBinder
        where T : class
    {
        public Task BindModelAsync(ModelBindingContext context)
        {
            var model = new Authorized<T>(GuardRun.Of(context.HttpContext), context.FieldName);
            context.ValidationState.Add(model, new ValidationStateEntry { SuppressValidation = true });
            context.Result = ModelBindingResult.Success(model);
            return Task.CompletedTask;
        }
    }
}
