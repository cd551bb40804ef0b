function options = geterpvalues_options(pairs)
% From the options of pop_geterpvalues to erpmeter's. A measure ignores the spare ones that it cannot use.
given = struct('measure', 'instabl', 'baseline', 'pre', 'component', 0, 'peakpolarity', 'positive', ...
               'neighborhood', 0, 'peakreplace', 'NaN', 'afraction', 0.5, 'fracreplace', 'NaN', ...
               'interpfactor', 1, 'peakonset', 1, 'erpsets', 1, 'resolution', 3, 'fileformat', 'long', ...
               'binlabel', 'off', 'includelat', 'off', 'mlabel', '', 'append', 'off', 'filename', '', ...
               'sendtoworkspace', 'off', 'warning', 'off', 'history', 'script', 'viewer', 'off', ...
               'aserplab', 'off');
if mod(numel(pairs), 2) ~= 0
    error('erpmeter:error', 'the options must be pairs of a name and a value');
end
for i = 1:2:numel(pairs)
    name = lower(option_text(pairs{i}));
    if ~isfield(given, name)
        error('erpmeter:error', 'unknown option "%s"; choose from: %s', name, strjoin(fieldnames(given)', ', '));
    end
    given.(name) = pairs{i + 1};
end
word = @(value) strrep(lower(option_text(value)), 'errormsg', 'error');
is_on = @(value) double(any(strcmp(word(value), {'on', 'yes', '1'})));

options.measure = word(given.measure);
options.erpsets = given.erpsets;
if isequal(options.erpsets, 0)
    options.erpsets = 1;
end
options.is_as_erplab = is_on(given.aserplab);
options.sends_to_workspace = is_on(given.sendtoworkspace);
options.is_lobe = any(strcmp(options.measure, {'areazt', 'areazp', 'areazn', 'nintegz'}));
is_fractional = strncmp(options.measure, 'f', 1);
if is_fractional && ~any(strcmp(word(given.fracreplace), {'nan', 'error'}))
    error('erpmeter:error', 'Fracreplace %s is not supported; use NaN or error', word(given.fracreplace));
end
if isempty(given.peakonset) || isequal(given.peakonset, 0)
    given.peakonset = 1;
end
if ~isequal(given.peakonset, 1) && ~isequal(given.peakonset, 2)
    error('erpmeter:error', 'PeakOnset %s is not 1 or 2', option_text(given.peakonset));
end

% An empty value is ERPLAB's way to leave an option out.
edges = {'onset', 'offset'};
settings = {'baseline', regexprep(strtrim(regexprep(word(given.baseline), '[][]', '')), '[\s,]+', ':'); ...
            'polarity', word(given.peakpolarity); 'neighborhood', word(given.neighborhood); ...
            'if-no-peak', word(given.peakreplace); 'fraction', word(given.afraction); ...
            'interp', word(given.interpfactor); 'edge', edges{given.peakonset}; ...
            'label', option_text(given.mlabel)};
settings = settings(~cellfun(@isempty, settings(:, 2)), :)';
options.spare_settings = settings(:)';
if options.is_lobe && ~isequal(given.component, 0)
    options.spare_settings(end + 1:end + 2) = {'component', word(max([given.component, 1]))};
end

path = regexprep(option_text(given.filename), '^.*\.no_save$', '');
[~, ~, extension] = fileparts(path);
if options.is_as_erplab && ~isempty(path) && ~any(strcmpi(extension, {'.txt', '.dat'}))
    path = [path(1:end - numel(extension)), '.txt'];
end
formats = {'wide', 'long'};
options.table = struct('path', path, ...
                       'format', formats{1 + strcmp(word(given.fileformat), 'long')}, ...
                       'precision', double(given.resolution), 'append', is_on(given.append), ...
                       'bin_labels', is_on(given.binlabel), 'include_latency', is_on(given.includelat), ...
                       'strict', double(is_fractional && strcmp(word(given.fracreplace), 'error')));
end
