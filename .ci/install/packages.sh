# Checks what `dotnet pack` left in artifacts/packages of a repository.

inspect_packages() {
  local project name
  for project in "$1"/src/*/*.csproj; do
    name=$(basename "$project" .csproj)
    grep -q '<IsPackable>false' "$project" || inspect_package "$1" "$name"
  done
  [ -f "$work/unpacked/Charter/analyzers/dotnet/cs/Charter.Analyzers.dll" ] || fail "Charter lacks its analyzer"
}

version_of() { grep -oP '<version>\K[^<]+' "$work/unpacked/$1/$1.nuspec"; }

inspect_package() {
  local folder=$work/unpacked/$2 package version file found
  package=$(compgen -G "$1/artifacts/packages/$2.[0-9]*.nupkg") || fail "$2 was not packed"
  [ -f "${package%.nupkg}.snupkg" ] || fail "$2 has no symbol package"
  mkdir -p "$folder"
  unzip -q "$package" -d "$folder"
  unzip -q "${package%.nupkg}.snupkg" -d "$folder/symbols"

  for file in "$2.dll" "$2.xml" "$2.pdb"; do
    [ -n "$(find "$folder" -name "$file")" ] || fail "$2 lacks $file"
  done
  cmp "$folder/README.md" "$1/src/$2/README.md" && grep -q '<readme>README.md<' "$folder/$2.nuspec" || fail "$2 lacks its README"
  cmp "$folder/LICENSE" "$1/LICENSE" && grep -q '<license ' "$folder/$2.nuspec" || fail "$2 lacks the licence"

  version=$(version_of "$2")
  if grep '<dependency id="Charter' "$folder/$2.nuspec" | grep -vF "version=\"[$version]\""; then
    fail "$2 must depend on exactly $version of the other packages"
  fi

  # Dropping the zero bytes finds a path in UTF-16 too.
  while IFS= read -r file; do
    found=$(tr -d '\0' <"$file" | grep -acF -e "$1/" -e "$HOME/.nuget" || true)
    [ "$found" = 0 ] || fail "${file#"$work/unpacked/"} holds a path of this machine"
  done < <(find "$folder" -type f)
  printf '%s %s is complete.\n' "$2" "$version"
}
