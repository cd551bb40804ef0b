#include "io/tables/table_file.hpp"

#include <algorithm>

#include "base/encoding.hpp"
#include "base/errors.hpp"

namespace erpmeter::io {
namespace {

// Without the padding and quotes, which may differ between tables with the same columns.
std::vector<std::string> column_names(std::string_view start, char separator) {
  if (start.starts_with("\uFEFF")) start.remove_prefix(3);
  std::vector<std::string> names;
  for (const std::string_view name :
       split(start.substr(0, start.find_first_of("\r\n")), separator)) {
    std::erase(names.emplace_back(name), '"');
  }
  return names;
}

}  // namespace

TableFile::TableFile(OutputSet& files, const Output& output, std::size_t blocks)
    : file_(files.open(output.path)),
      appends_(output.append && !file_.target().empty()),
      blocks_(blocks) {}

bool TableFile::has_lines() const {
  std::error_code error;
  return std::filesystem::file_size(file_.target(), error) > 0 && !error;
}

std::vector<std::string> TableFile::columns_of(const os::File& existing, char separator) const {
  std::string start(2 * header_.size() + 4096, '\0');
  start.resize(existing.read(start.data(), start.size()));
  return column_names(start, separator);
}

std::size_t TableFile::columns_to_append_to(char separator) const {
  if (!appends_ || !has_lines()) return 0;
  return at_place(file_.name(), [&] {
    return columns_of(os::File::open_for_reading(file_.target()), separator).size();
  });
}

std::optional<os::File> TableFile::open_existing() const {
  if (!has_lines()) return std::nullopt;
  return at_place(file_.name(), [&] {
    os::File existing = os::File::open_for_reading(file_.target());
    const char separator = header_.find('\t') == std::string::npos ? ',' : '\t';
    const std::vector<std::string> theirs = columns_of(existing, separator);
    const std::vector<std::string> ours = column_names(header_, separator);
    if (theirs != ours) {
      const auto difference = std::ranges::mismatch(theirs, ours);
      const auto shown = [](auto name, auto end) {
        return name == end ? "missing" : fmt::format("\"{:.40}\"", valid_utf8(*name));
      };
      refuse_data(
          "cannot append: column {} is {} there, but {} in the new table; use the same options as "
          "before, or another file",
          difference.in1 - theirs.begin() + 1, shown(difference.in1, theirs.end()),
          shown(difference.in2, ours.end()));
    }
    return existing;
  });
}

void TableFile::set_header(std::string header) {
  header_ = std::move(header);
  if (appends_) {
    [[maybe_unused]] const auto checked_early = open_existing();
  } else if (!has_spooled_) {
    file_.write(header_);
    writes_first_block_directly_ = true;
  }
}

void TableFile::set_block_bytes(std::size_t bytes) {
  if (!writes_first_block_directly_ || file_.target().empty()) return;
  while (placed_.size() < blocks_.size())
    placed_.push_back({header_.size() + placed_.size() * bytes});
}

void TableFile::flush(PlacedBlock& block) {
  file_.write_at(block.offset, block.pending);
  block.offset += block.pending.size();
  block.pending.clear();
}

void TableFile::write(std::size_t block, std::string_view bytes) {
  constexpr std::size_t bytes_per_write = std::size_t{1} << 17;
  if (!placed_.empty()) {
    if ((placed_[block].pending += bytes).size() >= bytes_per_write) flush(placed_[block]);
    return;
  }
  if (block == 0 && writes_first_block_directly_) return file_.write(bytes);
  blocks_[block].write(bytes);
  has_spooled_ = true;
}

// Appending to a copy means that no failure can damage the original.
void TableFile::copy_existing(const os::File& existing) {
  bool ends_with_line = false;
  existing.copy_from_start([&](std::string_view bytes) {
    file_.write(bytes);
    ends_with_line = bytes.ends_with('\n');
  });
  if (!ends_with_line) file_.write("\n");
}

void TableFile::finish() {
  // Runs that append to one table take turns.
  if (appends_) file_.lock_target();
  if (const std::optional<os::File> existing = appends_ ? open_existing() : std::nullopt) {
    copy_existing(*existing);
  } else if (!writes_first_block_directly_) {
    file_.write(header_);
  }
  for (PlacedBlock& block : placed_) flush(block);
  for (const Spool& block : blocks_) block.copy_to(file_.sink());
}

}  // namespace erpmeter::io
