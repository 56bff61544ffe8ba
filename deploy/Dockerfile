# From the root of the repository: docker build -f deploy/Dockerfile -t stopgap .
FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json nest-cli.json ./
COPY libs libs
COPY apps apps
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:24-bookworm-slim
WORKDIR /app
RUN install -d -o 1000 -g 1000 /var/lib/stopgap
COPY package.json LICENSE ./
COPY deploy/write-town.mjs deploy/
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
ENV NODE_ENV=production \
    STOPGAP_CONFIG=/etc/stopgap/stopgap.yaml \
    STOPGAP_DATA_DIR=/var/lib/stopgap \
    STOPGAP_HTTP__PUBLISHER__HOST=0.0.0.0 \
    STOPGAP_HTTP__PUBLISHER__PORT=8080 \
    STOPGAP_HTTP__CONSOLE__HOST=0.0.0.0 \
    STOPGAP_HTTP__CONSOLE__PORT=8081 \
    STOPGAP_HTTP__MONITORING__HOST=0.0.0.0 \
    STOPGAP_HTTP__MONITORING__PORT=9464
# A number, so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 8080 8081 9464
HEALTHCHECK --interval=15s --timeout=10s --start-period=5m \
    CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.STOPGAP_HTTP__MONITORING__PORT}/readyz`).then(({ ok }) => process.exit(ok ? 0 : 1), () => process.exit(1))"]
ENTRYPOINT ["node", "/app/dist/apps/cli/src/main.js"]
CMD ["serve"]
