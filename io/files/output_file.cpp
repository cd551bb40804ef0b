#include "io/files/output_file.hpp"

namespace erpmeter::io {
namespace {

namespace fs = std::filesystem;

// Unlike canonical(), this follows a link whose target does not exist yet.
fs::path follow_links(fs::path path) {
  constexpr int most_links = 40;
  std::error_code error;
  for (int links = 0; links < most_links && fs::is_symlink(path, error); ++links) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return fs::absolute(path, error);
}

}  // namespace

OutputFile::OutputFile(const fs::path& path, os::Target kind, std::string name)
    : name_(std::move(name)) {
  using enum os::Target;
  if (kind == standard_output || kind == stream) {
    file_.emplace(kind == stream ? os::File::open_stream(path, name_)
                                 : os::File::standard_output(name_));
    return;
  }
  target_ = follow_links(path);
  // A nameless file leaves nothing behind, however the process ends.
  if (std::optional<os::File> nameless = os::File::create_nameless(target_.parent_path(), name_)) {
    file_.emplace(std::move(*nameless));
    return;
  }
  staging_name_.emplace(target_.parent_path(), [&](const fs::path& unused) {
    file_.emplace(os::File::create(unused, name_));
  });
}

void OutputFile::write(std::string_view bytes) {
  target_.empty() ? held_back_.write(bytes) : file_->write(bytes);
}

void OutputFile::close() {
  if (target_.empty() || !file_) return;
  // Without this, a power cut could leave neither the old contents nor the new. And network file
  // systems, where staging files have names, report a full disk only now.
  if (file_->take_permissions_of(target_) || staging_name_) file_->flush_to_disk();
  if (!staging_name_)
    staging_name_.emplace(target_.parent_path(),
                          [&](const fs::path& unused) { file_->link_as(unused); });
  file_.reset();
}

void OutputFile::send_to_stream() const {
  held_back_.copy_to([this](std::string_view bytes) { file_->write(bytes); });
}

void OutputFile::replace_target() {
  os::rename_over(staging_name_->path(), target_, name_);
  staging_name_.reset();
}

}  // namespace erpmeter::io
