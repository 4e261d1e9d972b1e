using System.Text;

namespace Charter.Language.Text;

/// <summary>Turns bytes into text without ever guessing at a code page.</summary>
internal static class TextDecoder
{
    /// <summary>On failure, <paramref name="text"/> is the part before the first byte that is not text.</summary>
    public static bool TryDecode(byte[] bytes, out string text)
    {
        var (encoding, skip) = Detect(bytes);
        try
        {
            text = encoding.GetString(bytes, skip, bytes.Length - skip);
        }
        catch (DecoderFallbackException)
        {
            var lenient = Encoding
                .GetEncoding(
                    encoding.CodePage,
                    EncoderFallback.ReplacementFallback,
                    new DecoderReplacementFallback("\uFFFD")
                )
                .GetString(bytes, skip, bytes.Length - skip);
            text = lenient.Substring(0, Math.Max(0, lenient.IndexOf('\uFFFD')));
            return false;
        }

        // UTF-32 and binary files decode without complaint, but are full of NUL.
        var nul = text.IndexOf('\0');
        text = nul < 0 ? text : text.Substring(0, nul);
        return nul < 0;
    }

    private static (Encoding Encoding, int Skip) Detect(byte[] bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (new UTF8Encoding(false, true), 3),
            [0xFF, 0xFE, ..] => (Utf16(bigEndian: false), 2),
            [0xFE, 0xFF, ..] => (Utf16(bigEndian: true), 2),

            // A policy starts with an ASCII character, so without a mark its zero byte tells the byte order.
            [not 0, 0, ..] => (Utf16(bigEndian: false), 0),
            [0, not 0, ..] => (Utf16(bigEndian: true), 0),
            _ => (new UTF8Encoding(false, true), 0),
        };

    private static UnicodeEncoding Utf16(bool bigEndian) =>
        new(bigEndian, byteOrderMark: false, throwOnInvalidBytes: true);
}
