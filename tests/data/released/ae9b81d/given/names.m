% What the cases for Octave may use.
for i = 1:3
    ALLERP(i) = load('-mat', sprintf('study/S%d.erp', i)).ERP;
end
ERP = ALLERP(1);
P3 = {'measure', 'mean', 'window', [300 500]};

% The weights make the sum depend on the order.
function show(values)
    shape = mat2str(size(values));
    if iscellstr(values)
        printf('%s: %s\n', shape, strjoin(unique(values(:))', ' '));
        return
    elseif iscell(values)
        shape = ['cell ' shape];
        values = [values{:}];
    end
    weighted = values(:) .* sqrt(1:numel(values))';
    printf('%s: %.6g\n', shape, sum(weighted(~isnan(weighted))));
end

function erplab(ALLERP, latency, varargin)
    [~, Amp, Lat] = erpmeter_geterpvalues(ALLERP, latency, 1:2, [1 3], varargin{:});
    show(Amp);
    show(Lat);
end

function scored(ERP, name, varargin)
    show(erpmeter_measure(ERP.bindata, ERP.times, 'measure', name, 'window', [250 600], varargin{:}));
end
