using System.CommandLine;
using System.Text;
using Charter.Cli.Reporting;
using Charter.Cli.Review;
using Charter.Cli.Scaffolding;

namespace Charter.Cli.Commands;

/// <summary>
/// <c>charter init</c>: writes a starter policy into a web project, and prints the lines to add. It changes no file.
/// </summary>
internal static class InitCommand
{
    public static Command Create(Terminal terminal)
    {
        var project = new Argument<string>("PROJECT")
        {
            Description = "The web project, or its folder.",
            DefaultValueFactory = _ => ".",
        };
        var user = new Option<string>("--user")
        {
            HelpName = "TYPE",
            Description = "The class of your users. Without it, the policy works with the principal's claims.",
        };
        var roles = new Option<string>("--roles")
        {
            Description = "Add a Role entity, with one or many for each user. Needs --user.",
        }.AcceptOnlyFromAmong("one", "many");
        var packages = new Option<string>("--packages")
        {
            HelpName = "FOLDER",
            Description = "Write a nuget.config that takes Charter's packages from this folder only.",
        };
        var command = new Command(
            "init",
            "Add a starter policy to a web project, and print the lines to add. No file is overwritten."
        )
        {
            project,
            user,
            roles,
            packages,
        };
        project.Validators.Add(PolicyFiles.RefuseOptions);
        command.Validators.Add(result =>
        {
            if (result.GetResult(roles) is not null && result.GetResult(user) is null)
            {
                result.AddError("--roles needs --user, the class that holds the roles.");
            }
        });
        command.SetAction(parsed =>
            Run(
                parsed.GetRequiredValue(project),
                parsed.GetValue(user),
                Enum.Parse<RolesPerUser>(parsed.GetValue(roles) ?? "none", ignoreCase: true),
                parsed.GetValue(packages),
                terminal
            )
        );
        return command;
    }

    private static int Run(string path, string? user, RolesPerUser roles, string? packages, Terminal terminal)
    {
        try
        {
            var project = WebProject.Open(path);
            var setup = user is null ? null : UserSetup.Find(project, user, roles);
            var feed = packages is null ? null : PackageFeed.For(project, packages);
            Write(project, Path.Combine(project.Folder, Templates.PolicyFile), Templates.Policy(setup), terminal.Out);
            if (setup is { Roles: not RolesPerUser.None })
            {
                Write(
                    project,
                    Path.Combine(Path.GetDirectoryName(setup.User.File)!, "Role.cs"),
                    Templates.RoleEntity(setup.User),
                    terminal.Out
                );
            }

            if (feed is not null)
            {
                Write(project, feed.ConfigFile, $"{feed.Config}\n", terminal.Out);
            }

            foreach (var (heading, lines) in Steps(project, setup, feed))
            {
                terminal.Out.Line($"\n{heading}:\n\n    {lines.ReplaceLineEndings("\n    ")}".ReplaceLineEndings());
            }

            return ExitCode.Fine;
        }
        catch (Exception error) when (error is ScaffoldException or IOException or UnauthorizedAccessException)
        {
            terminal.Error.Line($"{terminal.Error.Paint("error", Colour.Red)}: {error.Message}");
            return ExitCode.Findings;
        }
    }

    private static void Write(WebProject project, string path, string text, Channel output)
    {
        if (Path.Exists(path))
        {
            output.Line($"{output.Paint("Kept", Colour.Yellow)} {project.Relative(path)}, which exists.");
            return;
        }

        using var file = new FileStream(path, FileMode.CreateNew);
        file.Write(Encoding.UTF8.GetBytes(text.ReplaceLineEndings()));
        output.Line($"{output.Paint("Wrote", Colour.Green)} {project.Relative(path)}.");
    }

    private static IEnumerable<(string Heading, string Lines)> Steps(
        WebProject project,
        UserSetup? setup,
        PackageFeed? feed
    )
    {
        if (feed is not null && !feed.IsInPlace())
        {
            yield return ($"Into {project.Relative(feed.ConfigFile)}, merge", feed.Config.ToString());
        }

        var database = setup?.Database ?? (project.Databases is [var first, ..] ? first : null);
        var databaseFolder =
            database is null || database.ProjectFolder == project.Folder
                ? null
                : project.Relative(database.ProjectFolder);
        List<string> packages = [Templates.AddPackage("Charter.AspNetCore")];
        if (database is not null)
        {
            packages.Add(Templates.AddPackage("Charter.EntityFrameworkCore", databaseFolder));
        }

        yield return ("In the project's folder, run", string.Join('\n', packages));
        var present = project.Files("Program.cs").SelectMany(File.ReadLines).Select(line => line.Trim());
        if (string.Join('\n', Templates.Usings(setup).Except(present)) is { Length: > 0 } usings)
        {
            yield return ("At the top of Program.cs, add", usings);
        }

        yield return ("Before builder.Build(), add", Templates.Registration(setup));
        if (database is not null)
        {
            yield return ("To the options of AddDbContext, add", "options.UseCharter();");
            yield return ("To OnModelCreating, add", Templates.GuardedEntity);
        }

        if (project.Files("_ViewImports.cshtml").MinBy(file => file.Length) is { } imports)
        {
            yield return ($"To {project.Relative(imports)}, add", "@addTagHelper *, Charter.AspNetCore");
        }

        if (setup is { Roles: not RolesPerUser.None })
        {
            yield return ($"To the class {setup.User.Name}, add", Templates.RoleMembers(setup.Roles));
            yield return ($"To OnModelCreating of {setup.Database.Name}, add", Templates.RoleSeed(setup));
            var target = databaseFolder is null ? "" : $" --project \"{databaseFolder}\" --startup-project .";
            yield return ("Then create the table for the roles", "dotnet ef migrations add AddRoles" + target);
        }
    }
}
