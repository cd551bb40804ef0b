#include "gui/workspace.hpp"

#include <algorithm>

#include "erpmeter/detail/system.hpp"
#include "gui/folders.hpp"

namespace erpmeter::gui {
namespace {

std::vector<Setting> settings_of(const Json& request) { return request.at("settings"); }

// What `info` says of each, or null unless all are continuous recordings.
Json recordings_among(std::vector<Setting> settings, const Execution& execution) {
  const Command& info = command_named("info");
  if (std::ranges::count(settings, "pipeline", &Setting::name) > 0) return nullptr;
  std::erase_if(settings, [&](const Setting& one) { return info.find(one.name) == nullptr; });
  settings.push_back({"json", "true"});
  Json files = Json::parse(run("info", settings, {}, execution).text);
  const auto is_recording = [](const Json& file) { return file.contains("duration_s"); };
  return !files.empty() && std::ranges::all_of(files, is_recording) ? files : Json();
}

std::string save_text(const Json& request) {
  Execution execution{.folder = folder_of(request)};
  if (!request.value("mayReplace", false)) {
    execution.before_replacing = [](const std::filesystem::path& path) {
      throw Refusal(Refusal::conflict, detail::utf8(path) + " exists already");
    };
  }
  detail::write_text(file_of(request), request.at("text").get<std::string>(), execution);
  return "{}";
}

std::string draw_filter(const Json& request) {
  std::vector<Setting> settings = settings_of(request);
  std::erase_if(settings, [](const Setting& one) {
    return command_named("plot filter").option(one.name).kind == OptionKind::output_file;
  });
  const RunReport report = run("plot filter", settings);
  return text_of({{"figure", report.figure->svg()}, {"caption", report.summary.methods}});
}

// These need nothing that the server has kept.
Routes plain_routes() {
  return {
      {"folder", [](const Json& request) { return text_of(listing_of(folder_of(request))); }},
      {"read-text",
       [](const Json& request) {
         return text_of(detail::read_text(file_of(request), {.folder = folder_of(request)}));
       }},
      {"save-text", save_text},
      {"read-pipeline",
       [](const Json& request) {
         return text_of(detail::read_pipeline(file_of(request), {.folder = folder_of(request)}));
       }},
      {"pipeline-text",
       [](const Json& request) { return text_of(detail::pipeline_text(request.at("draft"))); }},
      {"filter", draw_filter}};
}

}  // namespace

Workspace::Workspace(std::vector<std::filesystem::path> folders, bool opens_first)
    : folders_(std::move(folders)),
      opens_first_(opens_first),
      history_(detail::confine_to(folders_)) {}

Routes Workspace::routes() {
  const auto with_status = [this](auto act) {
    return [this, act](const Json& request) {
      act(request);
      return text_of(tasks_.status());
    };
  };
  Routes routes{
      {"hello", [this](const Json& /*request*/) { return text_of(greeting()); }},
      {"open", with_status(std::bind_front(&Workspace::open_data, this))},
      {"run", with_status(std::bind_front(&Workspace::start_run, this))},
      {"status", with_status([](const Json& /*request*/) {})},
      {"cancel", with_status([this](const Json& /*request*/) { tasks_.cancel(); })},
      {"replace", with_status([this](const Json& request) {
         tasks_.allow_replacing(request.at("file"), request.at("all"));
       })},
      {"measure", std::bind_front(&Workspace::measure, this)},
      {"is-outdated", [this](const Json& request) { return text_of(is_outdated(request)); }},
      {"result",
       [this](const Json& request) { return text_of(history_.result_of(request.at("number"))); }},
      {"page",
       [this](const Json& request) { return text_of(history_.page_of(request.at("number"))); }},
      {"preview", [this](const Json& request) {
         return preview_.json(folder_of(request), settings_of(request), request.at("draft"),
                              {request.at("person"), request.at("step")});
       }}};
  routes.merge(plain_routes());
  return routes;
}

Json Workspace::greeting() {
  Json folders = Json::array();
  for (const std::filesystem::path& folder : folders_) folders.push_back(detail::utf8(folder));
  const std::scoped_lock lock(data_mutex_);
  return {{"server", name_},    {"version", version()},
          {"folders", folders}, {"opensFirst", opens_first_},
          {"data", data_},      {"history", history_.list()}};
}

void Workspace::open_data(const Json& request) {
  tasks_.start(request.value("purpose", Json()), folder_of(request),
               std::bind_front(&Workspace::read_data, this, settings_of(request)));
}

// A failure leaves the data that were open.
Json Workspace::read_data(const std::vector<Setting>& settings, const Execution& execution) {
  Json data{{"folder", detail::utf8(execution.folder)},
            {"settings", settings},
            {"warnings", Json::array()}};
  Execution heard = execution;
  heard.on_warning = [&](std::string_view message) { data["warnings"].push_back(message); };
  std::shared_ptr<const detail::LiveStudy> study;
  try {
    study = std::make_shared<detail::LiveStudy>(settings, heard);
    data["study"] = Json::parse(study->description_json());
  } catch (const DataError&) {
    data["warnings"].clear();
    data["recordings"] = recordings_among(settings, heard);
    if (data["recordings"].is_null()) throw;
  }
  const std::scoped_lock lock(data_mutex_);
  study_ = std::move(study);
  return data_ = std::move(data);
}

std::shared_ptr<const detail::LiveStudy> Workspace::live_study() {
  const std::scoped_lock lock(data_mutex_);
  if (!study_) throw UsageError("no ERPsets are open; choose some under Data");
  return study_;
}

// Another tab may have opened other data.
bool Workspace::is_outdated(const Json& request) {
  {
    const std::scoped_lock lock(data_mutex_);
    if (!study_ || data_["folder"] != request.at("folder") ||
        data_["settings"] != request.at("settings"))
      return true;
  }
  return live_study()->is_outdated();
}

std::string Workspace::measure(const Json& request) {
  return live_study()->measure_json(
      settings_of(request),
      {request.at("channel"), request.at("person"), request.at("isCollapsed")});
}

void Workspace::start_run(const Json& request) {
  const Invocation invocation{request.at("command"), settings_of(request)};
  tasks_.start(request.value("purpose", Json()), folder_of(request),
               std::bind_front(&History::run, &history_, invocation));
}

}  // namespace erpmeter::gui
