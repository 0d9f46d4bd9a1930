// What saving asks of the operating system. Failures are thrown as FolderError.
#pragma once

#include <tarry/problems/folder.hpp>

#include <string_view>

namespace tarry::storage {

/// Whether `name` can only mean a file directly within a folder.
bool is_plain_name(std::string_view name);

void make_folder(const std::filesystem::path& folder);

/// Keeps other runs out of the folder, on other machines too, for as long as the result lives.
std::shared_ptr<void> lock_folder(const std::filesystem::path& folder);

std::string read_file(const std::filesystem::path& file);

/// Writes all the files under other names, and only then renames them, in order. A full disk changes nothing.
/// The last file reaches the disk after the others, and before this returns.
void replace_files(const std::filesystem::path& folder, const std::vector<const File*>& files);

/// Removes what a killed run left of its attempt to replace files.
void discard_unfinished(const std::filesystem::path& folder);

/// Whether the file is now gone.
bool remove_file(const std::filesystem::path& file);

}  // namespace tarry::storage
