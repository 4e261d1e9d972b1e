using System.Text;
using Charter.Language.Diagnostics;
using Charter.Language.Text;

namespace Charter.Language.Syntax;

/// <summary>Makes a <see cref="SourceFile"/> of a file or a text that is within the limits.</summary>
internal static class SourceReader
{
    /// <summary>Reads a file, or reports why it cannot be read and returns null.</summary>
    public static SourceFile? Read(string path, DiagnosticBag diagnostics)
    {
        try
        {
            using var stream = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            );
            using var bytes = new MemoryStream();
            var buffer = new byte[16 * 1024];
            int count;
            while (bytes.Length <= Limits.FileBytes && (count = stream.Read(buffer, 0, buffer.Length)) > 0)
            {
                bytes.Write(buffer, 0, count);
            }

            return Decode(path, bytes.ToArray(), diagnostics);
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            diagnostics.Error(
                Codes.Unreadable,
                Location.StartOf(path),
                $"The file cannot be read: {error.Message}",
                "Check the path, and that the file is copied to the app's output."
            );
            return null;
        }
    }

    /// <summary>Decodes UTF-8 or UTF-16, or reports why not and returns null.</summary>
    public static SourceFile? Decode(string path, byte[] bytes, DiagnosticBag diagnostics)
    {
        if (bytes.Length > Limits.FileBytes)
        {
            ReportTooLarge(path, diagnostics);
            return null;
        }

        if (TextDecoder.TryDecode(bytes, out var text))
        {
            return new SourceFile(path, text);
        }

        diagnostics.Error(
            Codes.Encoding,
            new Location(new SourceFile(path, text), text.Length, 0),
            "The file is not valid UTF-8 or UTF-16 from here on; it seems to be in another encoding.",
            "Save it as UTF-8."
        );
        return null;
    }

    /// <summary>Wraps text that is already decoded, or reports that it is too large and returns null.</summary>
    public static SourceFile? FromText(string path, string text, DiagnosticBag diagnostics)
    {
        if (text.Length <= Limits.FileBytes && Encoding.UTF8.GetByteCount(text) <= Limits.FileBytes)
        {
            return new SourceFile(path, text.TrimStart('\uFEFF'));
        }

        ReportTooLarge(path, diagnostics);
        return null;
    }

    private static void ReportTooLarge(string path, DiagnosticBag diagnostics) =>
        diagnostics.Error(
            Codes.FileTooLarge,
            Location.StartOf(path),
            "The file is larger than the limit of 8 MB.",
            "Split it into several files."
        );
}
