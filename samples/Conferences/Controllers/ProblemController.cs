using Microsoft.AspNetCore.Diagnostics;

namespace Conferences.Controllers;

[Unguarded, IgnoreAntiforgeryToken]
public class ProblemController : Controller
{
    [Route("problem/{status:int:range(400,599)}")]
    public IActionResult Index([FromRoute] int status)
    {
        Response.StatusCode = status;
        var path = HttpContext.Features.Get<IStatusCodeReExecuteFeature>()?.OriginalPath
            ?? HttpContext.Features.Get<IExceptionHandlerFeature>()?.Path;
        return new PathString(path).StartsWithSegments("/api") ? Problem(statusCode: status) : View(status);
    }
}
