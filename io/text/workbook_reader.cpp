#include "io/text/workbook_reader.hpp"

#include <minizip/unzip.h>

#include <algorithm>
#include <functional>
#include <memory>
#include <pugixml.hpp>
#include <set>

#include "base/encoding.hpp"
#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace erpmeter::io {
namespace {

using Xml = pugi::xml_node;

constexpr const char* no_value = "#N/A";

[[noreturn]] void refuse_workbook() {
  refuse_data("this is not an Excel workbook, or it is damaged; save it again as .xlsx or CSV");
}

// Some programs put a prefix on every name.
std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

std::vector<Xml> children_named(Xml parent, std::string_view name) {
  std::vector<Xml> found;
  std::ranges::copy_if(parent.children(), std::back_inserter(found),
                       [&](Xml child) { return local_name(child.name()) == name; });
  return found;
}

Xml child_named(Xml parent, std::string_view name) {
  return parent.find_child([&](Xml child) { return local_name(child.name()) == name; });
}

// Plain, or in runs of different fonts.
std::string text_in(Xml item) {
  std::string text = child_named(item, "t").child_value();
  for (const Xml run : children_named(item, "r")) text += child_named(run, "t").child_value();
  return replaced(text, "_x000D_", " ");
}

bool shows_date(std::string_view format) {
  char closing = 0;
  for (const char c : lower_ascii(format)) {
    if (closing != 0) {
      if (c == closing || closing == '\\') closing = 0;
    } else if (c == '"' || c == '[' || c == '\\') {
      closing = c == '[' ? ']' : c;
    } else if (c == 'd' || c == 'm' || c == 'y' || c == 'h') {
      return true;
    }
  }
  return false;
}

struct SheetText {
  std::string name;
  std::string text{};
  std::size_t table_rows = 0;        // with two cells or more
  std::size_t uncalculated_row = 0;  // the first, from 1
};

class WorkbookReader {
 public:
  explicit WorkbookReader(const os::File& file)
      : zip_(unzOpen64(file.descriptor_path().c_str()), unzClose) {
    if (!zip_) refuse_workbook();
    book_ = part("xl/workbook.xml");
    if (!book_.document_element()) refuse_workbook();
    const pugi::xml_document strings = part("xl/sharedStrings.xml");
    for (const Xml item : children_named(strings.document_element(), "si"))
      strings_.push_back(text_in(item));
    read_styles(part("xl/styles.xml").document_element());
  }

  // Those that are not hidden.
  [[nodiscard]] std::vector<SheetText> sheets() const {
    const pugi::xml_document links = part("xl/_rels/workbook.xml.rels");
    std::vector<SheetText> all;
    for (const Xml sheet :
         children_named(child_named(book_.document_element(), "sheets"), "sheet")) {
      if (std::string_view(sheet.attribute("state").as_string("visible")) != "visible") continue;
      const char* id = sheet
                           .find_attribute([](pugi::xml_attribute one) {
                             return local_name(one.name()) == "id";
                           })
                           .value();
      const std::string target =
          links.document_element().find_child_by_attribute("Id", id).attribute("Target").value();
      const pugi::xml_document cells =
          part(target.starts_with('/') ? target.substr(1) : "xl/" + target);
      if (!cells.document_element()) refuse_workbook();
      add_rows(child_named(cells.document_element(), "sheetData"),
               all.emplace_back(SheetText{valid_utf8(sheet.attribute("name").value())}));
    }
    return all;
  }

 private:
  // Empty if there is none.
  [[nodiscard]] pugi::xml_document part(const std::string& name) const {
    pugi::xml_document document;
    constexpr int in_any_case = 2;
    if (unzLocateFile(zip_.get(), name.c_str(), in_any_case) != UNZ_OK) return document;
    unz_file_info64 info{};
    if (unzGetCurrentFileInfo64(zip_.get(), &info, nullptr, 0, nullptr, 0, nullptr, 0) != UNZ_OK)
      refuse_workbook();
    check_text_size(info.uncompressed_size);
    std::string bytes(info.uncompressed_size, '\0');
    // Closing checks the CRC.
    if (unzOpenCurrentFile(zip_.get()) != UNZ_OK ||
        unzReadCurrentFile(zip_.get(), bytes.data(), bytes.size()) != std::ssize(bytes) ||
        unzCloseCurrentFile(zip_.get()) != UNZ_OK ||
        !document.load_buffer(bytes.data(), bytes.size(),
                              pugi::parse_default | pugi::parse_ws_pcdata_single))
      refuse_workbook();
    return document;
  }

  void read_styles(Xml styles) {
    std::set<int> date_formats{14, 15, 16, 17, 18, 19, 20, 21, 22, 45, 46, 47};  // built in
    for (const Xml format : children_named(child_named(styles, "numFmts"), "numFmt")) {
      if (shows_date(format.attribute("formatCode").value()))
        date_formats.insert(format.attribute("numFmtId").as_int());
    }
    for (const Xml style : children_named(child_named(styles, "cellXfs"), "xf"))
      is_date_style_.push_back(date_formats.contains(style.attribute("numFmtId").as_int()));
  }

  [[nodiscard]] bool awaits_calculation() const {
    return child_named(book_.document_element(), "calcPr").attribute("fullCalcOnLoad").as_bool();
  }

  // Libraries that write workbooks leave formulas to Excel, and store no result, or 0.
  [[nodiscard]] bool is_uncalculated(Xml cell) const {
    if (!child_named(cell, "f")) return false;
    const std::string_view type = cell.attribute("t").as_string("n");
    if (type == "str") return !child_named(cell, "v");  // an empty text is a result
    const std::string_view value = child_named(cell, "v").child_value();
    return type == "n" && (value.empty() || (value == "0" && awaits_calculation()));
  }

  [[nodiscard]] std::string text_of(Xml cell) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    std::string value = child_named(cell, "v").child_value();
    if (type == "inlineStr") return text_in(child_named(cell, "is"));
    if (type == "e") return no_value;
    if (value.empty()) return value;
    if (type == "b") return value == "0" ? "FALSE" : "TRUE";
    if (type == "s") {
      const auto index = static_cast<std::size_t>(parse_integer(value).value_or(-1));
      if (index >= strings_.size()) refuse_workbook();
      return strings_[index];
    }
    // Excel makes dates of numbers such as 1.5, and stores them as counts of days.
    const std::size_t style = cell.attribute("s").as_uint();
    return type == "n" && style < is_date_style_.size() && is_date_style_[style] ? "date " + value
                                                                                 : value;
  }

  // From 0, for "AB12". A cell without a reference is the `next`.
  static std::size_t column_of(Xml cell, std::size_t next) {
    const std::string_view reference = cell.attribute("r").value();
    const std::string_view letters =
        reference.substr(0, reference.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ"));
    std::size_t number = 0;
    for (const char letter : letters) number = number * 26 + (letter - 'A' + 1);
    if (letters.size() > 3 || (number > 0 && number <= next)) refuse_workbook();
    return number == 0 ? next : number - 1;
  }

  void add_rows(Xml rows, SheetText& sheet) const {
    std::size_t lines = 0;
    for (const Xml row : children_named(rows, "row")) {
      const std::size_t number = row.attribute("r").as_uint(lines + 1);
      if (number <= lines) refuse_workbook();
      check_text_size(sheet.text.size() + number - lines);
      sheet.text.append(number - std::exchange(lines, number), '\n');
      sheet.text.pop_back();
      std::size_t next = 0;
      std::size_t tabs = 0;
      std::size_t filled = 0;
      for (const Xml cell : children_named(row, "c")) {
        const std::size_t column = column_of(cell, next);
        next = column + 1;
        const bool lacks_result = is_uncalculated(cell);
        if (lacks_result && sheet.uncalculated_row == 0) sheet.uncalculated_row = number;
        const std::string text = lacks_result ? no_value : one_line(valid_utf8(text_of(cell)));
        if (trim(text).empty()) continue;
        sheet.text.append(column - std::exchange(tabs, column), '\t');
        sheet.text += text.find_first_of("\",;|") == std::string::npos
                          ? text
                          : '"' + replaced(text, "\"", "\"\"") + '"';
        check_text_size(sheet.text.size());
        ++filled;
      }
      sheet.text += '\n';
      if (filled > 1) ++sheet.table_rows;
    }
  }

  std::unique_ptr<void, decltype(&unzClose)> zip_;
  pugi::xml_document book_;
  std::vector<std::string> strings_;
  std::vector<bool> is_date_style_;
};

}  // namespace

std::string workbook_as_text(const os::File& file, std::vector<std::string>& warnings) {
  std::vector<SheetText> sheets = WorkbookReader(file).sheets();
  std::erase_if(sheets, [](const SheetText& sheet) { return trim(sheet.text).empty(); });
  const auto is_table = [](const SheetText& sheet) { return sheet.table_rows > 1; };
  if (std::ranges::any_of(sheets, is_table)) std::erase_if(sheets, std::not_fn(is_table));
  if (sheets.size() > 1)
    warnings.push_back(
        fmt::format("it has several sheets, of which \"{}\" is read", sheets.front().name));
  if (sheets.empty()) return "";
  if (sheets.front().uncalculated_row > 0)
    warnings.push_back(fmt::format(
        "formulas that were never calculated count as #N/A, first in row {}; open it in Excel and "
        "save it again, or type their values",
        sheets.front().uncalculated_row));
  return sheets.front().text;
}

}  // namespace erpmeter::io
