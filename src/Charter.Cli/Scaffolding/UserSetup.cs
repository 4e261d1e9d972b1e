using Charter.Language.Diagnostics;

namespace Charter.Cli.Scaffolding;

/// <summary>How many role entities a user has. With none, the roles are the claims of the principal.</summary>
internal enum RolesPerUser
{
    None,
    One,
    Many,
}

/// <summary>The app's own user class, and the database that it is stored in.</summary>
internal sealed record UserSetup(SourceClass User, UserKey Key, SourceClass Database, RolesPerUser Roles)
{
    public static UserSetup Find(WebProject project, string name, RolesPerUser roles)
    {
        var user = FindClass(project, name);
        var key = UserKey.Of(user, project.Classes)
            ?? throw new ScaffoldException(
                $"'{user.Name}' has no 'Id', '{user.Name}Id' or other single key to find a signed-in user by. "
                    + "Leave out --user, and write that lookup yourself in AddCharter."
            );
        var database = project.Databases.MaxBy(type =>
            type.Text.Contains($"{user.Name}>", StringComparison.Ordinal)
            || type.Text.Contains($"<{user.Name},", StringComparison.Ordinal)
        )
            ?? throw new ScaffoldException(
                $"The project has no DbContext to load a '{user.Name}' from. "
                    + "Add one, or leave out --user to work with claims."
            );
        if (roles != RolesPerUser.None)
        {
            RefuseSecondRoles(project, database);
        }

        return new(user, key, database, roles);
    }

    private static SourceClass FindClass(WebProject project, string name)
    {
        var found = project.Classes.Where(type => type.FullName == name).ToList();
        if (found.Count == 0)
        {
            found = [.. project.Classes.Where(type => type.Name == name).DistinctBy(type => type.FullName)];
        }

        if (found.Count == 0)
        {
            var near = Spelling.Nearest(name, project.Classes.Select(type => type.Name));
            var remedy = near is null
                ? "Name the class of your users, or leave out --user to work with claims."
                : $"Did you mean '{near}'?";
            throw new ScaffoldException(
                $"Neither the project nor one that it refers to has a class '{name}'. {remedy}"
            );
        }

        var withKey = found
            .DistinctBy(type => type.FullName)
            .Where(type => UserKey.Of(type, project.Classes) is not null)
            .ToList();
        if (withKey.Count > 1)
        {
            var names = string.Join(" or ", withKey.Select(type => type.FullName));
            throw new ScaffoldException($"'{name}' may be {names}. Give --user the full name.");
        }

        return withKey.FirstOrDefault() ?? found[0];
    }

    private static void RefuseSecondRoles(WebProject project, SourceClass database)
    {
        if (database.Bases.Contains("IdentityDbContext", StringComparison.Ordinal))
        {
            throw new ScaffoldException(
                "ASP.NET Core Identity already stores this app's roles, and Charter reads them from the principal. "
                    + "Leave out --roles."
            );
        }

        if (project.Classes.FirstOrDefault(type => type.Name == "Role") is { } role)
        {
            throw new ScaffoldException(
                $"The project already has a class Role, in {project.Relative(role.File)}. "
                    + "Leave out --roles, and pass 'roles:' to AddCharter."
            );
        }
    }
}
