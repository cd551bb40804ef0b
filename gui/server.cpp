#include "gui/server.hpp"

#include <fmt/format.h>
#include <httplib.h>

#include <algorithm>
#include <random>

namespace erpmeter::gui {
namespace {

constexpr std::size_t most_head_bytes = 32 << 10;
constexpr std::size_t most_body_bytes = 4 << 20;
constexpr int deepest_json = 16;
constexpr std::string_view route_start = "/api/";

// How long it takes says nothing of where they differ.
bool is_same_secret(std::string_view given, std::string_view secret) {
  if (given.size() != secret.size()) return false;
  int differences = 0;
  for (std::size_t i = 0; i < secret.size(); ++i) differences |= given[i] ^ secret[i];
  return differences == 0;
}

Json parse_body(const std::string& body) {
  return Json::parse(body, [](int depth, Json::parse_event_t /*event*/, Json& /*parsed*/) {
    if (depth > deepest_json) throw UsageError("the request is nested too deeply");
    return true;
  });
}

void answer_failure(httplib::Response& response, const std::exception& failure) {
  const auto* refusal = dynamic_cast<const Refusal*>(&failure);
  response.status = refusal != nullptr ? refusal->status() : 400;
  response.set_content(text_of({{"error", failure.what()}}), "application/json");
}

}  // namespace

std::string random_word() {
  std::random_device random;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", random(), random(), random(), random());
}

// cpp-httplib limits neither a request's head nor a chunked body.
class BoundedStream final : public httplib::Stream {
 public:
  explicit BoundedStream(httplib::Stream& whole) : whole_(whole) {}

  void allow(std::size_t bytes) { bytes_left_ = bytes; }

  ssize_t read(char* destination, std::size_t size) override {
    const ssize_t count = size > bytes_left_ ? -1 : whole_.read(destination, size);
    if (count > 0) bytes_left_ -= count;
    return count;
  }
  ssize_t write(const char* source, std::size_t size) override {
    return whole_.write(source, size);
  }
  [[nodiscard]] bool is_readable() const override { return whole_.is_readable(); }
  [[nodiscard]] bool is_writable() const override { return whole_.is_writable(); }
  void get_remote_ip_and_port(std::string& ip, int& port) const override {
    whole_.get_remote_ip_and_port(ip, port);
  }
  void get_local_ip_and_port(std::string& ip, int& port) const override {
    whole_.get_local_ip_and_port(ip, port);
  }
  [[nodiscard]] socket_t socket() const override { return whole_.socket(); }

 private:
  httplib::Stream& whole_;
  std::size_t bytes_left_ = most_head_bytes;
};

class Server::Listener final : public httplib::Server {
 public:
  Listener(std::string page, Routes routes) : page_(std::move(page)), routes_(std::move(routes)) {
    routes_["quit"] = [this](const Json& /*request*/) {
      stop();
      return "{}";
    };
    set_default_headers({{"Cache-Control", "no-store"},
                         {"X-Content-Type-Options", "nosniff"},
                         {"X-Frame-Options", "DENY"},
                         {"Referrer-Policy", "same-origin"}});
    set_pre_routing_handler(std::bind_front(&Listener::screen, this));
    Get("/", [this](const httplib::Request& /*request*/, httplib::Response& response) {
      response.set_content(page_, "text/html; charset=utf-8");
    });
    Post(".*", Handler(std::bind_front(&Listener::answer, this)));
    // The library's own options would let another program share the port.
    set_socket_options([](socket_t /*socket*/) {});
    set_tcp_nodelay(true);
    port_ = bind_to_any_port("127.0.0.1");
    if (port_ < 0) throw Error("no port of this computer can be used; check its firewall");
  }

  [[nodiscard]] std::string address() const {
    return fmt::format("http://127.0.0.1:{}/#token={}", port_, token_);
  }

 private:
  // One request for each connection, so that the unread body of a refused one never counts as the
  // next.
  bool process_and_close_socket(socket_t socket) override {
    const auto serve = [this](httplib::Stream& whole) {
      BoundedStream stream(whole);
      bool is_closed = false;
      return process_request(stream, true, is_closed, [&](httplib::Request& request) {
        stream.allow(most_body_bytes);
        // Compressing would take longer than measuring.
        request.headers.erase("Accept-Encoding");
        request.ranges.clear();
      });
    };
    const bool is_served = httplib::detail::process_client_socket(socket, read_timeout_sec_, 0,
                                                                  write_timeout_sec_, 0, serve);
    httplib::detail::close_socket(socket);
    return is_served;
  }

  // The page itself holds nothing of the user's, and needs no token.
  void check(const httplib::Request& request) const {
    const std::string host = request.get_header_value("Host");
    const bool is_local =
        host == fmt::format("127.0.0.1:{}", port_) || host == fmt::format("localhost:{}", port_);
    if (is_local && request.method == "GET" && request.path == "/") return;
    if (!is_local || request.get_header_value("Origin") != "http://" + host ||
        !is_same_secret(request.get_header_value("X-Erpmeter-Token"), token_))
      throw Refusal(
          Refusal::forbidden,
          "this request is not allowed; open the whole address that erpmeter gui printed");
    if (request.method != "POST" || !request.path.starts_with(route_start) ||
        !routes_.contains(request.path.substr(route_start.size())))
      throw Refusal(Refusal::unknown, "there is no such route");
    if (!request.has_header("Content-Length") || request.has_header("Transfer-Encoding") ||
        request.has_header("Content-Encoding"))
      throw UsageError("a request must give its length, and be neither chunked nor compressed");
    if (request.get_header_value<std::uint64_t>("Content-Length") > most_body_bytes)
      throw Refusal(Refusal::too_large,
                    fmt::format("a request may have {} MB at most; put long lists into files",
                                most_body_bytes >> 20));
  }

  // Before any body is read.
  HandlerResponse screen(const httplib::Request& request, httplib::Response& response) const {
    try {
      check(request);
      return HandlerResponse::Unhandled;
    } catch (const Error& failure) {
      answer_failure(response, failure);
      return HandlerResponse::Handled;
    }
  }

  void answer(const httplib::Request& request, httplib::Response& response) const {
    try {
      const auto& route = routes_.at(request.path.substr(route_start.size()));
      response.set_content(route(parse_body(request.body)), "application/json");
    } catch (const std::exception& failure) {
      answer_failure(response, failure);
    }
  }

  std::string page_;
  Routes routes_;
  std::string token_ = random_word();
  int port_ = 0;
};

Server::Server(std::string page, Routes routes)
    : listener_(std::make_unique<Listener>(std::move(page), std::move(routes))) {}

Server::~Server() = default;

std::string Server::address() const { return listener_->address(); }

void Server::serve() { listener_->listen_after_bind(); }

}  // namespace erpmeter::gui
