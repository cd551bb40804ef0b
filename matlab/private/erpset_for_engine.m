function erpset = erpset_for_engine(ERP)
% What the gateway needs of an ERPset, with time as the fastest dimension.
erpset.name = ERP.erpname;
erpset.samples = permute(double(ERP.bindata), [2 1 3]);
erpset.times = double(ERP.times);
erpset.srate = double(ERP.srate);
erpset.xmin = double(ERP.xmin);
erpset.bins = ERP.bindescr;
erpset.trials = double(ERP.ntrials.accepted);
erpset.datatype = 'ERP';
if isfield(ERP, 'datatype') && ~isempty(ERP.datatype)
    erpset.datatype = ERP.datatype;
end
erpset.channels = arrayfun(@(i) sprintf('Ch%d', i), 1:size(ERP.bindata, 1), 'UniformOutput', false);
if isfield(ERP, 'chanlocs') && isfield(ERP.chanlocs, 'labels')
    count = min(numel(ERP.chanlocs), numel(erpset.channels));
    erpset.channels(1:count) = cellfun(@option_text, {ERP.chanlocs(1:count).labels}, 'UniformOutput', false);
end
end
